//! The generated pages and schemas are current, and the shipped examples are valid.

use std::path::Path;

use rstest::rstest;

use crate::common::{Desk, shipped};

/// With `UPDATE_DOCS=1`, this writes them.
#[rstest]
#[case("docs/reference/steps.md", "list steps")]
#[case("docs/reference/requirements.md", "list requirements")]
#[case("docs/reference/clauses.md", "list clauses")]
#[case("docs/reference/limits.md", "list limits")]
#[case("docs/reference/faults.md", "list faults")]
#[case("docs/reference/rig.schema.json", "schema rig")]
#[case("docs/reference/ship.schema.json", "schema ship")]
#[case("docs/reference/results.schema.json", "schema results")]
fn a_generated_file_is_current(#[case] name: &str, #[case] command: &str) {
    let head = if name.ends_with(".md") {
        format!("# The {}\n\nThis is the output of `gmdss-rig {command}`.\n\n", &command[5..])
    } else {
        String::new()
    };
    let current = head + &Desk::new().run(command).exits(0).out;
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(Path::new(env!("CARGO_MANIFEST_DIR")).join(name), &current).unwrap();
    }
    assert!(shipped(name) == current, "{name} is stale; run UPDATE_DOCS=1 cargo test --test suite docs");
}

#[test]
fn every_step_is_listed_with_its_meaning() {
    let steps = Desk::new().run("list steps --json").events().remove(0);
    let sources = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("steps")).unwrap();
    let files = sources.flat_map(|entry| std::fs::read_dir(entry.unwrap().path())).flatten();
    let text: String = files.map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap()).collect();
    assert_eq!(
        crate::common::each(&steps).filter(|step| step["description"] != "").count(),
        ["#[given", "#[when", "#[then"].map(|mark| text.matches(mark).count()).iter().sum::<usize>()
    );
}

#[test]
fn no_module_imports_from_a_later_one() {
    let root = shipped("src/lib.rs");
    let layers: Vec<&str> = root
        .lines()
        .filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';'))
        .collect();
    for (place, layer) in layers.iter().enumerate().filter(|(_, layer)| !["steps", "fuzzing"].contains(layer)) {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer);
        let mut waiting = vec![if folder.is_dir() { folder } else { folder.with_extension("rs") }];
        while let Some(path) = waiting.pop() {
            if path.is_dir() {
                waiting.extend(std::fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
                continue;
            }
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests").next().unwrap();
            let later = layers[place + 1..].iter().find(|later| code.contains(&format!("crate::{later}::")));
            assert_eq!(later, None, "{}", path.display());
        }
    }
}

#[rstest]
fn an_example_rig_is_valid(#[values("laptop", "relay-bench", "lab", "radio-lab", "labgrid")] name: &str) {
    let rig =
        gmdss_rig::bench::Rig::load(&Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("rigs/examples/{name}.yaml")))
            .unwrap();
    assert!(!rig.name.is_empty());
}

#[test]
fn every_command_has_an_example_and_completes() {
    let desk = Desk::new();
    let (help, completions) = (desk.run("--help").exits(0).out, desk.run("completions bash").exits(0).out);
    let commands = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty())
        .filter(|line| !line.starts_with("   "));
    let names: Vec<&str> =
        commands.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help").collect();
    assert_eq!(names.len(), 21);
    for name in names {
        desk.run(&format!("{name} --help")).exits(0).says("Example").says(&format!("gmdss-rig {name}"));
        assert!(completions.contains(name));
    }
}
