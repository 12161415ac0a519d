#!/bin/sh
# Usage: PREFIX=FOLDER [DESTDIR=FOLDER] install.sh install HIGHS_FOLDER | uninstall
# The program goes in PREFIX/bin and HiGHS in PREFIX/lib/simnet, where the program looks first.
set -eu
prefix=${PREFIX:?give a folder, such as PREFIX=\$HOME/.local}
# Some shells leave the tilde of PREFIX=~/folder as it is.
case $prefix in "~" | "~/"*) prefix=$HOME${prefix#"~"} ;; esac
bin=${DESTDIR:-}$prefix/bin
lib=${DESTDIR:-}$prefix/lib/simnet

if [ -d "$bin" ] && [ "$(cd "$bin" && pwd -P)" = "$(pwd -P)/bin" ]; then
	echo "error: PREFIX is the source folder itself; choose another" >&2
	exit 1
fi

# put replaces a file in one step, so that a simnet that is running keeps the old one.
put() {
	cp "$2" "$3.new"
	chmod "$1" "$3.new"
	mv -f "$3.new" "$3"
}

remove_highs() {
	rm -f "$lib"/libhighs* "$lib/highs.dll" "$lib/LICENSE-HiGHS.txt" "$lib/VERSION"
}

if [ "$1" = uninstall ]; then
	if [ ! -e "$bin/simnet" ] && [ ! -d "$lib" ]; then
		echo "error: simnet is not installed in $prefix; give the PREFIX that it was installed with" >&2
		exit 1
	fi
	rm -f "$bin/simnet"
	remove_highs
	rmdir "$lib" 2>/dev/null || true
	echo "Removed simnet from $prefix"
	exit 0
fi

umask 022
if ! mkdir -p "$bin" "$lib" || [ ! -w "$bin" ] || [ ! -w "$lib" ]; then
	echo "error: cannot write to $prefix; try 'make install PREFIX=\$HOME/.local'" >&2
	exit 1
fi
put 755 bin/simnet "$bin/simnet"
if [ -f "$2/VERSION" ]; then
	remove_highs
	for file in "$2"/*; do
		put 644 "$file" "$lib/${file##*/}"
	done
else
	echo "warning: installed without HiGHS, which could not be fetched; see 'simnet doctor'" >&2
fi
echo "Installed $bin/simnet"
case :$PATH: in *:"$bin":*) ;; *) [ -n "${DESTDIR:-}" ] || echo "Add $bin to PATH to run it by name." ;; esac
