use crate::cli::failure::{Exit, Failure, SUCCESS};
use crate::cli::terminal::Terminal;

/// Print a script that completes toycc's commands and flags in a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  toycc completions bash > ~/.local/share/bash-completion/completions/toycc"
)]
pub struct Completions {
    /// The shell to write it for
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self, mut toycc: clap::Command, terminal: &mut Terminal) -> Exit {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut toycc, "toycc", &mut script);
        terminal.print(script).map(|()| SUCCESS)
    }
}

/// Print the manual page
#[derive(clap::Args)]
#[command(after_help = "Example:\n  toycc man > ~/.local/share/man/man1/toycc.1")]
pub struct Man {}

impl Man {
    pub fn run(self, toycc: clap::Command, terminal: &mut Terminal) -> Exit {
        terminal.print(manual_page(toycc).map_err(Failure::new)?).map(|()| SUCCESS)
    }
}

/// One page, with a section for each command where clap would refer to pages of their own.
fn manual_page(toycc: clap::Command) -> std::io::Result<Vec<u8>> {
    let mut toycc = toycc.disable_help_subcommand(true);
    toycc.build();
    let mut page = Vec::new();
    let top = clap_mangen::Man::new(toycc.clone());
    top.render_title(&mut page)?;
    top.render_name_section(&mut page)?;
    let parts = [
        clap_mangen::Man::render_synopsis_section,
        clap_mangen::Man::render_description_section,
        clap_mangen::Man::render_options_section,
        clap_mangen::Man::render_extra_section,
    ];
    for command in [&toycc].into_iter().chain(toycc.get_subcommands()) {
        let mut section = Vec::new();
        for render in parts {
            render(&clap_mangen::Man::new(command.clone()), &mut section)?;
        }
        let section = String::from_utf8_lossy(&section)
            .replace(".SH EXTRA", ".SH EXAMPLE")
            .replace(".SH ", ".SS ");
        let title = command.get_bin_name().unwrap_or("toycc").to_uppercase();
        page.extend(format!(".SH \"{title}\"\n{section}").bytes());
    }
    Ok(page)
}
