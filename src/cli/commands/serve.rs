use std::io;
use std::net::{Ipv4Addr, Ipv6Addr, TcpListener};

use crate::cli::failure::{Exit, Failure};
use crate::cli::server;
use crate::cli::terminal::Terminal;

const USUAL_PORT: u16 = 8642;
const ANY_PORT: u16 = 0;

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
        let listeners = match self.port {
            Some(port) => listen(port),
            None => listen(USUAL_PORT).or_else(|_| listen(ANY_PORT)),
        };
        let cannot_listen = |error| {
            Failure::new(format!("cannot listen: {error}"))
                .help("choose another port with `--port`")
        };
        let (ipv4, ipv6) = listeners.map_err(cannot_listen)?;
        let address = ipv4.local_addr().map_err(cannot_listen)?;
        terminal
            .print(format!("The playground is at http://{address}/ until you press Ctrl-C.\n"))?;
        if let Some(ipv6) = ipv6 {
            std::thread::spawn(move || server::serve(&ipv6));
        }
        server::serve(&ipv4)
    }
}

/// Takes the same port of both loopback addresses, as `localhost` may mean either. Not every machine
/// has the second.
fn listen(port: u16) -> io::Result<(TcpListener, Option<TcpListener>)> {
    let ipv4 = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
    let ipv6 = TcpListener::bind((Ipv6Addr::LOCALHOST, ipv4.local_addr()?.port())).ok();
    Ok((ipv4, ipv6))
}
