#!/bin/sh
# Usage: dist.sh HIGHS_FOLDER
# Packs bin/simnet, HiGHS, the manual and the licences of all that is bundled into dist/.
set -eu
highs=$1
if [ ! -f "$highs/VERSION" ]; then
	echo "error: no archive was made, because HiGHS could not be fetched; that takes Python 3 with pip, and PyPI" >&2
	exit 1
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
name=$(bin/simnet version | tr ' /' '--')
top=$work/$name
PREFIX=$top DESTDIR= sh scripts/install.sh install "$highs" >/dev/null
if ! (unset SIMNET_HIGHS && "$top/bin/simnet" doctor >"$work/doctor" 2>&1 && grep -qF "$name/lib/simnet" "$work/doctor"); then
	cat "$work/doctor" >&2
	echo "error: no archive was made, because the program does not load the HiGHS beside it" >&2
	exit 1
fi
for item in README.md LICENSE docs; do
	[ ! -e "$item" ] || cp -R "$item" "$top/"
done

licences=$top/licenses
mkdir -p "$licences/HiGHS" "$licences/go"
cp "$highs/LICENSE-HiGHS.txt" "$licences/HiGHS/LICENSE.txt"
# The wheel has no file for the parts of the library that others wrote.
cat >"$licences/HiGHS/NOTICE.txt" <<'END'
The HiGHS library in lib/simnet also holds the work of these authors.

Under the MIT licence, whose terms are in LICENSE.txt:
  cuPDLP-C  Copyright (c) 2023 COPT-Public
  zstr      Copyright 2015 Ontario Institute for Cancer Research, written by Matei David
Under the zlib licence:
  pdqsort   Copyright (c) 2021 Orson Peters
END
# Some systems keep Go's licence beside GOROOT or elsewhere; golang.org/x has the same one.
for folder in "$(go env GOROOT)" "$(go list -m -f '{{.Dir}}' golang.org/x/text)"; do
	[ ! -f "$folder/LICENSE" ] || { cp "$folder/LICENSE" "$licences/go/" && break; }
done
go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/simnet >"$work/modules"
sort -u "$work/modules" | while read -r module folder; do
	mkdir -p "$licences/$module"
	find "$folder" -maxdepth 1 \( -iname '*licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' \) ! -name '*.go' -exec cp -R {} "$licences/$module/" \;
	chmod -R u+w "$licences/$module"
	if [ -z "$(ls "$licences/$module")" ]; then
		echo "error: no archive was made, because $module has no licence file" >&2
		exit 1
	fi
done

echo "This program is based in part on the work of the FreeType Team, used under the FreeType License." >"$licences/NOTICE.txt"

mkdir -p dist
tar -czf "$work/archive" -C "$work" "$name"
mv "$work/archive" "dist/$name.tar.gz"
echo "Made dist/$name.tar.gz"
