#!/usr/bin/env bash
# With no command, or only options, makes the paper's figures in /out. Otherwise runs the command.
set -euo pipefail

if (($# > 0)) && [[ $1 != -* ]]; then
  exec "$@"
fi
if [[ ! -w /out ]]; then
  echo "/out is not writable by user $(id -u). Make the folder yourself before docker run does," \
    "and pass --user \"\$(id -u)\" if your own number differs." >&2
  exit 2
fi
exec /usr/bin/python3 /opt/mlarm/studies/reproduce.py --out /out "$@"
