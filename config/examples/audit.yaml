# Records changes to settings, programs and the sensitive places. The manual's recipes.md has the set-up.
# A path with a * is a pattern, and a pattern raises no warning on a host that lacks the place.
watches:
  # Only files that everyone may read show their text, so no password hash or private key does.
  audit:
    paths: [/etc]
    exclude:
      # Editors' temporary files, and the locks and copies that useradd keeps, such as passwd-.
      - ".*.sw[nopx]"
      - "*~"
      - /etc/.git/
      - /etc/{mtab,adjtime,.pwd.lock}
      - /etc/{passwd,shadow,group,gshadow,subuid,subgid}{-,+,.lock,.[0-9]*}
      # The next watch covers these.
      - /etc/{passwd,sudoers*,*crontab,*cron.d}
    packages: true
    compare: content
    diff: public
    settle: 2s
    # who: true

  # These files show their text even if they are private.
  audit-keys-and-jobs:
    paths:
      - /etc/{sudoers*,*crontab,*cron.d,passwd}
      - /var/spool/*cron
      - /{root*,home*/*}/.ssh
    exclude:
      - /**/.ssh/*
      - "!authorized_{keys,keys2,principals}"
      - "{.*.sw[nopx],*~}"
      - /etc/sudoers{,.d/*}.tmp
      - /var/spool/cron/**/{,#}tmp.*
      - /var/spool/cron/{atjobs,atspool}/
      - /var/spool/anacron/
    packages: true
    compare: content
    diff: all
    settle: 2s

  # These show no text, since start-up files and units may hold tokens.
  audit-programs:
    paths:
      - /usr
      - /boot*
      - /var/lib/polkit*
      - /var/spool/{at*,cron/atjobs}
      - /{root*,home*/*}/.{profile,bashrc,bashrc.d,bash_{profile,login,logout,aliases}}
      - /{root*,home*/*}/.{zshrc,zshenv,zprofile,zlogin,zlogout,kshrc,cshrc,tcshrc,login,logout}
      - /{root*,home*/*}/.{rhosts,shosts,k5login,pam_environment,ssh/{rc,config,environment}}
      - /{root*,home*/*}/.{config/{systemd,autostart,fish/{config.fish,conf.d}},local/share/systemd}
    exclude:
      - /boot/**/{grubenv,random-seed}
      - /var/spool/{cron/atjobs/.SEQ,at/.SEQ,at/spool/}
    packages: true
    interval: auto
    settle: 2s
