//! Help, completions and the man page.

use crate::support::Folder;

#[test]
fn every_command_has_an_example_and_is_in_the_completions_and_the_man_page() {
    let folder = Folder::new();
    let help = folder.run("toycc --help").succeeds();
    let listed = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .map_while(|line| line.split_whitespace().next());
    let commands: Vec<&str> = listed.filter(|&name| name != "help").collect();
    assert!(commands.contains(&"build"));
    let (page, completions) =
        (folder.run("toycc man").succeeds(), folder.run("toycc completions fish").succeeds());
    for command in commands {
        let help = folder.run(&format!("toycc {command} --help")).succeeds();
        assert!(
            help.split("Example:").nth(1).unwrap().contains(&format!("toycc {command} ")),
            "{help}"
        );
        assert!(
            page.contains(&format!(".SH \"TOYCC {}\"", command.to_uppercase()))
                && completions.contains(&format!("\"{command}\""))
        );
    }
    folder.run("toycc completions bash | bash -n").prints("");
}

#[test]
fn a_file_with_no_command_is_told_of_the_likely_ones() {
    let folder = Folder::new();
    folder.run("toycc gcd.sml").fails(2, "`toycc run gcd.sml`");
    assert!(!folder.run("toycc rum").fails(2, "'run'").stderr.contains("this file"));
}
