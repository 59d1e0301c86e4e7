#!/usr/bin/env bash
# Runs a command with a distcc server of its own on loopback, and prints its log.
set -euo pipefail
port=$(python3 -c 'import socket
s = socket.socket()
s.bind(("127.0.0.1", 0))
print(s.getsockname()[1])')

# As root the server becomes another user, who may not reach the build folder.
served=$(mktemp -d)
mkdir "$served"/{bin,lib}
cp "$FIXOPT_BUILD/bin/fixopt-cc" "$served/bin"
cp "$FIXOPT_BUILD/lib/FixOpt.so" "$served/lib"
echo "$served/bin/fixopt-cc" >"$served/compilers"
chmod -R a+rX "$served"

TMPDIR=/tmp DISTCC_CMDLIST=$served/compilers distccd --daemon --no-detach --jobs 1 \
  --listen 127.0.0.1 --allow 127.0.0.1 --port "$port" --log-stderr --log-level info \
  2>server.log &
server=$!
trap 'kill $server; rm -rf "$served"' EXIT
for _ in {1..300}; do
  ! grep -q "preforking daemon started" server.log || break
  sleep 0.1
done
mkdir -p client
DISTCC_HOSTS=127.0.0.1:$port DISTCC_FALLBACK=0 DISTCC_DIR=$PWD/client "$@"
for _ in {1..300}; do
  ! grep -q COMPILE_ server.log || break
  sleep 0.1
done
cat server.log
