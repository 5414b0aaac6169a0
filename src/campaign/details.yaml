# What the report says of the laboratory and the samples. A change here voids a review.
format: 1
lab:
  name: ""
  address: ""
  customer: ""
  report_number: ""
  received: ""        # when the samples came, and in what condition
# logo: logo.png      # a PNG or JPEG file, relative to this one, as a sample's photos are
header: ""            # one line at the top of each page
wording:
  title: ""
  introduction: ""
  closing: ""
deviations: []        # those that the rig cannot know of
# A sample with no identities keeps the hex ID or MMSI that is decoded at its first sitting.
samples:
