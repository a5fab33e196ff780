#!/usr/bin/env bash
# Builds dist/deblur-VERSION-OS-ARCH.tar.gz for every system, an archive of the source, and their checksums.
#
#   [SYSTEMS='linux/amd64 darwin/arm64'] scripts/release.sh [VERSION]
set -euo pipefail
cd "$(dirname "$0")/.."
version=${1:-$(git describe --tags --exact-match 2>/dev/null || sed -n 's/^var release = "\(.*\)"$/\1/p' cmd/deblur/main.go)}
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir -p dist

systems=${SYSTEMS:-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64}
for system in $systems; do
  os=${system%/*} arch=${system#*/}
  name=deblur-$version-$os-$arch
  mkdir -p "$stage/$name/"{testdata,scripts}
  CGO_ENABLED=0 GOOS=$os GOARCH=$arch go build -trimpath -buildvcs=false -ldflags "-s -w -X main.release=$version" -o "$stage/$name/" ./cmd/deblur
  cp -r README.md LICENSE docs "$stage/$name"
  cp -r scripts/slurm "$stage/$name/scripts"
  cp testdata/README.md testdata/camera*.png testdata/stars.fits testdata/cell.tif "$stage/$name/testdata"
  tar -czf "dist/$name.tar.gz" -C "$stage" "$name"
done
git archive --prefix="carom-$version/" -o "dist/carom-$version-source.tar.gz" HEAD
(cd dist && shasum -a 256 ./*-"$version"-*.tar.gz >SHA256SUMS)
ls dist
