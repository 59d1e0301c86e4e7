#!/usr/bin/env bash
# in-namespace.sh FOLDER HIDDEN...: installs FOLDER's package, and builds its project.
set -euo pipefail
work=$(mktemp -d)
mount -t tmpfs none "$work"
cp -r "$1"/fixopt_*.deb "$1/user" "$work"
cd "$work"
for folder in usr var; do
  mkdir -p "$folder"/{upper,work}
  mount -t overlay none -o "lowerdir=/$folder,upperdir=$folder/upper,workdir=$folder/work" "/$folder"
done
for hidden in "${@:2}"; do
  [ ! -d "$hidden" ] || mount -t tmpfs none "$hidden"
done
export PATH=/usr/sbin:/usr/bin:/sbin:/bin
dpkg --install fixopt_*.deb
fixopt-cc -O3 -Rpass=fixopt user/kernel.c 2>&1 | grep "interchanged loops"
fixopt-explore user/tour.c -o page.html
bash user/user-project.sh check user
cd /
umount --lazy /usr /var "$work"
rmdir "$work"
