# Alerts for a Watchpot that cannot do its job. They expect a scrape job named "watchpot".
groups:
  - name: watchpot-health
    rules:
      - alert: WatchpotDown
        expr: up{job="watchpot"} == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Watchpot on {{ $labels.instance }} does not answer."

      # Without this one, a wrong name of the job would keep WatchpotDown quiet.
      - alert: WatchpotNotScraped
        expr: absent(up{job="watchpot"})
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Prometheus has no target in the job watchpot."

      - alert: WatchpotBlind
        expr: watchpot_unreadable_paths > 0
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "The watch {{ $labels.watch }} on {{ $labels.instance }} cannot read some of its paths."

      - alert: WatchpotNeedsAttention
        expr: watchpot_problems > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Watchpot on {{ $labels.instance }} has a problem. Run 'watchpot status' there."

      # Name the watches that are meant to be empty here, with | between them.
      - alert: WatchpotWatchesNothing
        expr: watchpot_entries{watch!~"uploads"} == 0
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "The watch {{ $labels.watch }} on {{ $labels.instance }} covers nothing."

      # The second part finds events that were given up before the first scrape.
      - alert: WatchpotGivesUpEvents
        expr: >-
          increase(watchpot_events_given_up_total[1h]) > 0
          or (watchpot_events_given_up_total > 0 unless watchpot_events_given_up_total offset 1h)
        labels: {severity: critical}
        annotations:
          summary: "The listener {{ $labels.listener }} on {{ $labels.instance }} has lost events."
