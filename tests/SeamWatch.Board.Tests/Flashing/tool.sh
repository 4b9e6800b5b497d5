#!/bin/sh
# Stands in for nanoff, msbuild, nuget, dotnet and seamwatch, by the name that it is called by. It records each call,
# and answers in the words of the real tool. Files in the folder above change the answers.
bench=${0%/*/*}
PATH=/usr/bin:/bin
call="${0##*/} $*"
echo "$call" >> "$bench/calls"

if [ -f "$bench/fail" ] && echo "$call" | grep -qFf "$bench/fail"; then
  echo "The tool's own complaint." >&2
  exit 3
fi

case "$call" in
  *node-file*)
    for out; do :; done
    echo "$call" > "$out" ;;
  msbuild*)
    mkdir -p "${1%/*}/bin/Release"
    [ -f "$bench/no-image" ] || touch "${1%/*}/bin/Release/$(basename "$1" .nfproj).bin" ;;
  *--listports)
    echo "Available COM ports:"
    sed 's/^/  /' "$bench/ports" ;;
  *--filedeployment*)
    cp "$2" "$bench/deployment.json"
    source=$(sed -n 's/.*"SourceFilePath": *"\([^"]*\)".*/\1/p' "$2")
    cp "$source" "$bench/deployed-node.json"
    printf '%s' "Deploying file $source to I:\\node.json..."
    if [ -f "$bench/drive-full" ]; then printf '\nError deploying content file\n'; else echo OK; fi ;;
  *--devicedetails*)
    cat "$bench/details" ;;
esac
