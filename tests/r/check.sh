#!/usr/bin/env bash
# R CMD check on the package, over the build in the folder $1; then the examples of its manual page.
set -euo pipefail
source_dir=$(cd "$(dirname "$0")/../.." && pwd)
export PATH=$1/bin:$PATH CORDON_TEST_PLUGIN=$1/tests/plugins/seirs
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"

# With an empty repository of our own, the check asks no server about other packages.
mkdir -p repository/src/contrib
touch repository/src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$work/repository'))" >profile.R
export R_PROFILE_USER=$work/profile.R _R_CHECK_SYSTEM_CLOCK_=0 _R_CHECK_TESTS_NLINES_=0

R CMD build "$source_dir/tools/r"
R CMD check --no-manual --no-vignettes cordon_*.tar.gz
if grep -E '^Status: .*(WARNING|ERROR)' cordon.Rcheck/00check.log; then
    exit 1
fi

for script in "$source_dir"/tests/compatibility/*/programs/client.R; do
    R_LIBS=$work/cordon.Rcheck Rscript "$script"
done

examples_of() {
    awk '/^```/ { inside = ($0 == "```r"); next } inside' "$source_dir/docs/$1"
}
examples_of r.md >page.R
R_LIBS=$work/cordon.Rcheck Rscript page.R

# The tutorial needs nothing of the checkout, and a warning fails it.
mkdir tutorial
cd tutorial
examples_of tutorial.md >page.R
R_LIBS=$work/cordon.Rcheck Rscript -e 'options(warn = 2); source("page.R")' \
    -e 'stopifnot(abs(robust[["results"]][["peak_q95"]] - 7995) <= 5)'
