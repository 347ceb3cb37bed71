# Sourced by the scripts in web/, to get the tools that they lack. It leaves them in that folder.

[[ ${TFPU:-/} == /* ]] || export TFPU=$PWD/$TFPU
cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$(dirname "$PWD")
target=${CARGO_TARGET_DIR:-target}
[[ $target == /* ]] || target=$root/$target
wasm=wasm32-unknown-unknown
debian=$PWD/target/debian

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Makes sure that apt knows where a package is.
need_lists() {
    [[ $(apt-get download --print-uris "$1" 2>/dev/null) ]] || as_root apt-get update -qq >&2
}

need_node_modules() {
    command -v npm >/dev/null || { echo "error: the playground needs Node.js 20.19 or later, with npm" >&2 && return 1; }
    [[ node_modules/.package-lock.json -nt package-lock.json ]] || npm ci --ignore-scripts --loglevel=error >&2
}

# Finds Chromium or Chrome. Where there is neither, it installs Debian's.
need_chromium() {
    [[ -z ${CHROMIUM:-} ]] || return 0
    local name
    for name in chromium chromium-browser google-chrome; do
        command -v "$name" >/dev/null && return 0
    done
    command -v apt-get >/dev/null || { echo "error: set CHROMIUM to the path of Chromium or Chrome" >&2 && return 1; }
    echo "installing chromium" >&2
    as_root apt-get update -qq >&2
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        chromium fonts-dejavu-core >/dev/null
}

# Debian's newest compiler and the source of its standard library, unpacked here and not installed.
unpack_debian_rust() {
    echo "rustup cannot add $wasm, so Debian's rustc-web will build its standard library" >&2
    need_lists rustc-web
    dependencies() { apt-cache depends "$1" | awk -v pattern="$2" '$1 == "Depends:" && $2 ~ pattern { print $2 }'; }
    local library llvm packages
    library=$(dependencies libstd-rust-web-dev '^libstd-rust-web-')
    llvm=$(dependencies "$library" '^libllvm')
    packages=(rustc-web libstd-rust-web-dev rust-web-src "$library" "$llvm" $(dependencies "$llvm" '^lib(edit|xml|z3|ffi)'))
    rm -rf "$debian.part"
    mkdir -p "$debian.part"
    (
        cd "$debian.part"
        apt-get download -qq -o APT::Sandbox::User="$(id -un)" "${packages[@]}"
        printf '%s\n' ./*.deb | xargs -P 4 -I '{}' dpkg -x '{}' .
        rm ./*.deb
    )
    mv "$debian.part" "$debian"
}

has_wasm_target() {
    [[ -d $(rustc --print target-libdir --target "$wasm") ]]
}

need_wasm_compiler() {
    if [[ -d $debian ]] || has_wasm_target; then return 0; fi
    RUSTUP_MAX_RETRIES=0 rustup target add "$wasm" >&2 && return 0
    command -v apt-get >/dev/null || { echo "error: the playground needs Rust's target $wasm" >&2 && return 1; }
    unpack_debian_rust
}

build_engine() {
    local build=(cargo build --locked --release --target "$wasm" --target-dir target)
    if [[ ! -d $debian ]]; then
        "${build[@]}"
    else
        LD_LIBRARY_PATH=$debian/usr/lib/$(uname -m)-linux-gnu:$debian/usr/lib \
            CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=$(rustc --print target-libdir)/../bin/rust-lld \
            RUSTC=$debian/usr/bin/rustc RUSTC_BOOTSTRAP=1 "${build[@]}" -Zbuild-std=std,panic_abort
    fi
}

# Runs one of the TypeScript files in tools/.
tool() {
    node --import tsx "tools/$1.ts" "${@:2}"
}
