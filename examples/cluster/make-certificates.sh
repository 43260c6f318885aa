#!/bin/sh
# Makes an authority, and a certificate for each node of an EventStoreDB cluster. docs/cluster.md explains it.
#
#   make-certificates.sh FOLDER NAME=IP...
set -eu
[ $# -ge 2 ] || { echo "Usage: $0 FOLDER NAME=IP..." >&2; exit 2; }
folder=$1
shift
mkdir -p "$folder/ca"
cd "$folder"

# The key stays outside the folder that the nodes trust. An authority that is there already signs the new certificates.
[ -f ca.key ] || openssl req -x509 -newkey rsa:2048 -nodes -days 3650 -subj '/CN=index-ledger cluster authority' \
  -addext 'keyUsage=critical,keyCertSign,cRLSign' -keyout ca.key -out ca/ca.crt

for node in "$@"; do
  name=${node%%=*}
  mkdir -p "$name"
  # Nodes accept each other only if all have this one common name, and may act as both server and client.
  openssl req -new -newkey rsa:2048 -nodes -subj '/CN=eventstoredb-node' -keyout "$name/node.key" -out "$name/node.csr"
  cat >"$name/node.ext" <<END
basicConstraints=CA:FALSE
keyUsage=critical,digitalSignature,keyEncipherment
extendedKeyUsage=serverAuth,clientAuth
subjectAltName=DNS:$name,IP:${node#*=}
END
  openssl x509 -req -days 825 -in "$name/node.csr" -extfile "$name/node.ext" -CA ca/ca.crt -CAkey ca.key \
    -set_serial "0x$(openssl rand -hex 16)" -out "$name/node.crt"
  rm "$name/node.csr" "$name/node.ext"
done
