# Sourced by rtl/test and rtl/cost, to install the packages that they lack.

target=${CARGO_TARGET_DIR:-$root/target}

# Debian packages. Elsewhere they must be there already.
need_debian() {
    command -v dpkg-query >/dev/null || return 0
    local package missing=() sudo=()
    for package; do
        [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *'ok installed' ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || sudo=(sudo)
    echo "installing ${missing[*]}" >&2
    "${sudo[@]}" apt-get update -qq >&2
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# PyPI packages, in an environment of our own, which then comes first on the path.
need_pypi() {
    local environment=$target/rtl/venv package missing=()
    if [[ ! -x $environment/bin/pip ]]; then
        python3 -c 'import ensurepip' 2>/dev/null || need_debian python3 python3-venv
        python3 -m venv "$environment"
    fi
    for package; do
        [[ -e $environment/$package.installed ]] || missing+=("$package")
    done
    if ((${#missing[@]})); then
        echo "installing ${missing[*]}" >&2
        "$environment/bin/pip" install --quiet --disable-pip-version-check "${missing[@]}" >&2
        for package in "${missing[@]}"; do touch "$environment/$package.installed"; done
    fi
    PATH=$(cd "$environment/bin" && pwd):$PATH
}
