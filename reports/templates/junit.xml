<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="gmdss-rig" tests="{{ cases | length }}" failures="{{ failures }}" errors="{{ errors }}">
  <testsuite name="{{ name }}" tests="{{ cases | length }}" failures="{{ failures }}" errors="{{ errors }}" skipped="{{ skipped }}" timestamp="{{ started }}">
    {%- for case in cases %}
    <testcase classname="{{ case.class }}" name="{{ case.name }}" time="{{ case.seconds }}">
      {%- if case.element %}
      <{{ case.element }} message="{{ case.verdict }}: {{ case.reason }}">{{ case.why }}</{{ case.element }}>
      {%- endif %}
      <system-out>{{ case.findings }}</system-out>
    </testcase>
    {%- endfor %}
  </testsuite>
</testsuites>
