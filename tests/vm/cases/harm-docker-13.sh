# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# harm-docker for Debian 13, where the docker command has a package of its own.
# guests: new
# clock: virtual
# shift: 2
# mem: 1024
# packages: docker.io docker-cli
# timeout: 1500
# shellcheck source=harm-docker.sh
. "$SRC/tests/vm/cases/harm-docker.sh"
