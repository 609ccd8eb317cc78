# Every key and fixed word that a release has accepted. Lines are added here, and never changed.
state-dir: state
history-keep: 30d
history-max-size: 1GiB
package-root: /
plugin-dir: plugins
metrics: 127.0.0.1:9465
log:
  format: json
  level: warn
  file: log
  time-format: "%T.%L"
  message: "{path} {name} {dir} {relative} {from} {size} {event} {watch} {host} {id} {time} {time:%H}"
defaults:
  pace: fixed-rate
  when-bored: stop
  compare: stat
  diff: public
watches:
  one:
    paths: [one]
    include: ["*.txt"]
    exclude: [cache/]
    exclude-from: []
    max-depth: 3
    follow-symlinks: true
    interval: 2s
    pace: fixed-delay
    bored-after: 1h
    when-bored: alert
    heartbeat: 1m
    settle: 1s
    settle-max: never
    compare: content
    diff: all
    report-existing: yes
    instant: on
    stall-after: 10s
    packages: true
    one-file-system: true
    ignore-case: true
    wait-for-close: true
    bored-unless: [created, modified]
    bored-min-size: 1MiB
    bored-hours: Mon-Fri 08:00-18:00
    who: true
  two:
    paths: two
    diff: none
    sensitive: ["*.pem", "!/etc/hosts"]
    compare: growth
listeners:
  command:
    type: exec
    command: [make]
    watches: [one]
    events: [watching, created, deleted, modified, attributes, moved, unreadable, readable, bored, awake, heartbeat]
    per: batch
    only-if-present: true
    not-by: ["user:deploy", "unit:cron.service", /usr/bin/dpkg]
    skip: [planned, packaged]
    timeout: 1m
    give-up-after: 1h
  hook:
    type: webhook
    per: event
    url: https://example.org/hook
    headers: {X-Team: files}
    secret: whsec_AAAA
    body: '{"text": "{path}"}'
  copies:
    type: backup
    dir: copies
    keep: 3
    only: [notable, sensitive, rights]
    exclude: ["*.db"]
    skip: generated
  fleet:
    type: kafka
    brokers: [kafka1:9092]
    topic: files
    format: ecs
    properties: {security.protocol: SSL}
  admin:
    type: mail
    to: [a@example.org]
    from: w@example.org
    server: smtps://mail.example.org
    subject: "{count} changes"
host: web1
