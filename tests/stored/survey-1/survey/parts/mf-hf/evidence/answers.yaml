format: 1
answers:
  "automatic-answers": { value: "yes" }
  "mf-hf-bands": { value: "yes" }
  "mf-hf-button": { value: "yes" }
  "mf-hf-installation": { value: "yes" }
  "mf-hf-position": { value: "yes" }
  "mf-hf-receives": { value: "yes" }
  "mf-hf-supplies": { value: "yes" }
  "mf-hf-watch": { value: "yes" }
