#!/usr/bin/env bash
# Builds dist/deblur-VERSION-OS-ARCH.tar.gz for every system, an archive of the source, and their checksums.
#
#   scripts/release.sh [VERSION]
set -euo pipefail
cd "$(dirname "$0")/.."
version=${1:-$(git describe --tags --exact-match 2>/dev/null || sed -n 's/^var release = "\(.*\)"$/\1/p' cmd/deblur/main.go)}
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir -p dist

for os in linux darwin windows; do
  for arch in amd64 arm64; do
    name=deblur-$version-$os-$arch
    mkdir -p "$stage/$name/testdata"
    CGO_ENABLED=0 GOOS=$os GOARCH=$arch go build -trimpath -buildvcs=false -ldflags "-s -w -X main.release=$version" -o "$stage/$name/" ./cmd/deblur
    cp -r README.md LICENSE docs "$stage/$name"
    cp testdata/README.md testdata/camera*.png "$stage/$name/testdata"
    tar -czf "dist/$name.tar.gz" -C "$stage" "$name"
  done
done
git archive --prefix="carom-$version/" -o "dist/carom-$version-source.tar.gz" HEAD
(cd dist && shasum -a 256 ./*-"$version"-*.tar.gz >SHA256SUMS)
ls dist
