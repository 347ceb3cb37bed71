//! A package is unpacked alone, so each has its own README and its own copy of the licences.

use std::{fs::read_to_string, path::Path, process::Command};

use pretty_assertions::assert_eq;

#[test]
fn every_package_carries_both_licences_and_a_readme() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let cargo = |arguments: &[&str]| {
        let ran =
            Command::new(env!("CARGO")).current_dir(root).args(arguments).arg("--offline").output().unwrap();
        assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
        String::from_utf8(ran.stdout).unwrap()
    };
    let metadata: serde_json::Value =
        cargo(&["metadata", "--no-deps", "--format-version=1"]).parse().unwrap();
    for package in metadata["packages"].as_array().unwrap() {
        let name = package["name"].as_str().unwrap();
        let folder = Path::new(package["manifest_path"].as_str().unwrap()).parent().unwrap();
        let files = cargo(&["package", "--list", "--allow-dirty", "--exclude-lockfile", "--package", name]);
        for wanted in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
            assert!(files.lines().any(|file| file == wanted), "{name} lacks {wanted}");
        }
        for licence in ["LICENSE-MIT", "LICENSE-APACHE"] {
            assert_eq!(
                read_to_string(folder.join(licence)).unwrap(),
                read_to_string(root.join(licence)).unwrap()
            );
        }
    }
}

/// `cargo install --git` looks in every folder that is not hidden, and needs the name of a package
/// if more than one has a binary.
#[test]
fn only_the_command_is_a_binary_that_cargo_finds() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = root.read_dir().unwrap().map(|entry| entry.unwrap());
    let visible = folders.filter(|folder| !folder.file_name().to_string_lossy().starts_with('.'));
    let has_binary = |folder: &std::path::PathBuf| {
        read_to_string(folder.join("Cargo.toml")).is_ok_and(|manifest| {
            manifest.contains("[[bin]]")
                || folder.join("src/main.rs").exists()
                || folder.join("src/bin").exists()
        })
    };
    let found: Vec<_> =
        visible.map(|folder| folder.path()).chain([root.to_owned()]).filter(has_binary).collect();
    assert_eq!(found, [root]);
}
