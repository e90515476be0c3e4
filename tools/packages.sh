# shellcheck shell=bash
# Sourced by the scripts beside it, from the top of the checkout.

# Prints those of the named packages that this system's archive has.
offered() {
    local package
    for package in "$@"; do
        [[ $(apt-cache show "$package" 2>/dev/null) != Package:* ]] || echo "$package"
    done
}

# Installs what is missing of the named groups in tools/packages.txt.
need_packages() {
    local group package wanted=() missing=() optional=() sudo=()
    for group in "$@"; do
        while read -r package; do
            wanted+=("$package")
        done < <(awk -v group="$group" '$1 == group { for (i = 2; i <= NF; i++) print $i }' \
            tools/packages.txt)
    done
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian or Ubuntu. Make sure that you have your system's equivalents of:"
        echo "  ${wanted[*]%\?}"
        return
    fi
    for package in "${wanted[@]}"; do
        if dpkg-query -W -f '${Status}\n' "${package%\?}" 2>/dev/null | grep -q 'ok installed'; then
            continue
        elif [[ $package == *\? ]]; then
            optional+=("${package%\?}")
        else
            missing+=("$package")
        fi
    done
    [ ${#missing[@]} -gt 0 ] || [ -n "$(offered "${optional[@]}")" ] || return 0

    if [ "$(id -u)" -ne 0 ]; then
        if ! command -v sudo >/dev/null; then
            [ ${#missing[@]} -gt 0 ] || return 0
            echo "Packages are missing, and there is no sudo. As root, run:" >&2
            echo "  apt-get install ${missing[*]}" >&2
            return 1
        fi
        sudo=(sudo)
    fi
    "${sudo[@]}" apt-get update -qq || echo "Some package lists are stale; trying with them." >&2
    mapfile -t -O ${#missing[@]} missing < <(offered "${optional[@]}")
    echo "Installing: ${missing[*]}"
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Makes build/venv, with the packages in tools/requirements.txt.
need_python() {
    local wanted python=/usr/bin/python3
    [ -x "$python" ] || python=python3
    wanted=$(cat tools/requirements.txt)
    [ -x build/venv/bin/pip ] || "$python" -m venv build/venv
    if [ "$wanted" != "$(cat build/venv/requirements.txt 2>/dev/null)" ]; then
        build/venv/bin/python -m pip install --quiet --disable-pip-version-check \
            --requirement tools/requirements.txt
        echo "$wanted" >build/venv/requirements.txt
    fi
}
