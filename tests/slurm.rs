//! The scripts in `examples/slurm`, run against stand-ins for Slurm's commands that record their
//! arguments. `scripts/slurm-check.sh` runs them on a real Slurm.
#![cfg(all(feature = "cli", unix))]

use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

/// Runs `script` in `folder`, where each of `commands` is a name with the body of its stand-in.
fn run(folder: &Path, commands: &[(&str, &str)], script: &str) -> String {
    for (name, body) in commands {
        let path = folder.join(name);
        fs::write(&path, format!("#!/bin/sh\n{body}\n")).unwrap();
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }
    let path = format!("{}:{}", folder.display(), env::var("PATH").unwrap());
    let output = Command::new("bash")
        .args(["-c", script])
        .env("PATH", path)
        .env(
            "SCRIPTS",
            concat!(env!("CARGO_MANIFEST_DIR"), "/examples/slurm"),
        )
        .current_dir(folder)
        .output();
    String::from_utf8(output.unwrap().stdout).unwrap()
}

#[test]
fn the_merge_follows_its_search_and_only_kills_use_up_the_retries() {
    let folder = tempfile::tempdir().unwrap();
    for (job, merge) in [
        ("7", "--parsable --dependency=afterok:7 "),
        (
            "7;west",
            "--parsable --clusters=west --dependency=afterok:7 ",
        ),
    ] {
        let sbatch = format!("echo \"$*\" > last; echo '{job}'");
        let commands = [("sbatch", &*sbatch), ("lcgscope", "exit 137")];
        let script = r#""$SCRIPTS/submit.sh" run 3 -m 251 > jobs && cat run/last"#;
        let last = run(folder.path(), &commands, script);
        assert!(last.starts_with(merge), "{last}");
    }

    let script = r#"export SLURM_ARRAY_JOB_ID=7 SLURM_ARRAY_TASK_ID=2 SLURM_RESTART_COUNT=40
        for try in 1 2 3 4 5 6 7; do bash "$SCRIPTS/shard.sbatch" lcgscope 3; done"#;
    let requeues = run(folder.path(), &[("scontrol", "echo \"$*\"")], script);
    assert_eq!(requeues, "requeue 7_2\n".repeat(5));
}
