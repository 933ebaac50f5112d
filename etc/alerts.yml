# Prometheus alert rules for the metrics of "aslactl export --format prometheus".
groups:
  - name: aslad
    rules:
      - alert: AsladGone
        expr: max_over_time(aslad_info[1d]) unless on (instance) aslad_info
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: "aslad on {{ $labels.instance }} has stopped giving metrics"

      - alert: AsladMetricsStale
        expr: time() - node_textfile_mtime_seconds{file=~"(.*/)?aslad.prom"} > 300
        labels: {severity: warning}
        annotations:
          summary: "The metrics on {{ $labels.instance }} are old: is aslad-metrics.timer running?"

      - alert: AsladNoNeighbor
        expr: aslad_interface_neighbors == 0
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.interface }} on {{ $labels.instance }} has no IS-IS neighbour"
          description: "aslactl show interfaces says why."

      - alert: AsladAdjacencyFlapping
        expr: increase(aslad_events_total{event="adjacency-changes"}[15m]) > 12
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Adjacencies on {{ $labels.instance }} keep changing"

      - alert: AsladAlarm
        expr: increase(aslad_alarms_total[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "aslad on {{ $labels.instance }} raised the alarm {{ $labels.alarm }}"
          description: "aslactl show status has its message."

      - alert: AsladBadPdus
        expr: increase(aslad_dropped_pdus_total{reason=~"authentication|bad-checksum|malformed"}[5m]) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "aslad on {{ $labels.instance }} keeps dropping PDUs: {{ $labels.reason }}"

      - alert: AsladFindings
        expr: aslad_findings > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The network breaks the rule {{ $labels.rule }}"
          description: "aslactl check on {{ $labels.instance }} names the routers and links."

      # What a step of a migration does when it comes too early. Links that are new or have
      # returned may have no values either, but then those with values do not become fewer.
      - alert: AsladLinksLostTheirValues
        expr: >
          aslad_links{source="none"} > aslad_links{source="none"} offset 1h
          and ignoring (source)
          sum without (source) (aslad_links{source!="none"})
          < sum without (source) (aslad_links{source!="none"} offset 1h)
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "More links have no values for {{ $labels.application }} than an hour ago"
