use std::net::{Ipv4Addr, TcpListener};

use crate::cli::failure::{Exit, Failure};
use crate::cli::server;
use crate::cli::terminal::Terminal;

const USUAL_PORT: u16 = 8642;

/// Serve the playground to a browser on this machine
#[derive(clap::Args)]
#[command(after_help = "Example:\n  toycc serve --port 8000")]
pub struct Serve {
    /// The port to listen on; 0 picks a free one [default: 8642, or else a free one]
    #[arg(long)]
    port: Option<u16>,
}

impl Serve {
    pub fn run(self, terminal: &mut Terminal) -> Exit {
        let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let listener = self.port.map_or_else(|| bind(USUAL_PORT).or_else(|_| bind(0)), bind);
        let cannot_listen = |error| {
            Failure::new(format!("cannot listen: {error}"))
                .help("choose another port with `--port`")
        };
        let listener = listener.map_err(cannot_listen)?;
        let port = listener.local_addr().map_err(cannot_listen)?.port();
        terminal.print(format!(
            "The playground is at http://127.0.0.1:{port}/ until you press Ctrl-C.\n"
        ))?;
        server::serve(&listener, port)
    }
}
