# Moves each finished upload from incoming to the same place below ready.
# The service also needs uploads.conf. The manual's recipes.md has the set-up.
watches:
  uploads:
    paths: [/srv/uploads/incoming]
    # The names that clients use while they are still writing.
    exclude: ["*.part", "*.filepart", ".*"]
    wait-for-close: true
    settle: 2s
    report-existing: true
listeners:
  hand-over:
    type: exec
    watches: [uploads]
    # A name that comes again may be "modified", and a rename is "moved".
    events: [created, modified, moved]
    only-if-present: true
    give-up-after: 7d
    command: |
      set -e
      # Links and folders stay. An empty file stays until its data comes.
      [ -f "$WATCHPOT_PATH" ] && [ -s "$WATCHPOT_PATH" ] && [ ! -L "$WATCHPOT_PATH" ] || exit 0
      cd -P /srv/uploads/incoming
      to=/srv/uploads/ready
      rest=$WATCHPOT_RELATIVE
      umask 002
      while [ "$rest" != "${rest#*/}" ]; do
        from=$PWD/${rest%%/*} to=$to/${rest%%/*} rest=${rest#*/}
        # Stop if the subfolder has gone, or has been swapped for a link.
        cd -P "$from" && [ "$PWD" = "$from" ] || exit 0
        # Put aside a file with the subfolder's name, or a link, which could lead out of ready.
        if [ -f "$to" ] || [ -L "$to" ]; then mv -T "$to" "$to.~$WATCHPOT_ID~"; fi
        [ -d "$to" ] || mkdir "$to"
      done
      # Clients set the modes of their own folders, which can take away our right to move the file.
      [ -w . ] || setfacl -m "u:$(id -u):rwx" .
      mv -T --backup=numbered "./$rest" "$to/$rest"
