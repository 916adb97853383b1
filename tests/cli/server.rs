//! The guards of `toycc serve`, tried on a server that the test starts on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::support::TOYCC;

struct Server {
    child: Child,
    host: String,
}

impl Server {
    fn start() -> Self {
        let mut child = Command::new(TOYCC)
            .args(["serve", "--port", "0"])
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let greeting =
            BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let host = greeting.split('/').nth(2).unwrap().to_owned();
        assert!(host.starts_with("127.0.0.1:"));
        Self { child, host }
    }

    fn send(&self, request: &str) -> (u16, String) {
        let (mut stream, mut response) = (TcpStream::connect(&self.host).unwrap(), String::new());
        stream.write_all(request.replace("OURS", &self.host).as_bytes()).unwrap();
        stream.read_to_string(&mut response).unwrap();
        (response[9..12].parse().unwrap(), response.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    fn post(&self, route: &str, body: &str) -> (u16, String) {
        self.send(&format!("POST {route} HTTP/1.1\r\nHost: OURS\r\nOrigin: http://OURS\r\nContent-Length: {}\r\n\r\n{body}", body.len()))
    }

    fn run(&self, request: Value) -> Value {
        serde_json::from_str::<Value>(&self.post("/api/run", &request.to_string()).1).unwrap()["result"].take()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn it_answers_only_its_own_page() {
    let server = Server::start();
    for (head, status) in [
        ("GET / HTTP/1.1\r\nHost: OURS", 200),
        ("GET / HTTP/1.1\r\nHost: elsewhere.example", 403),
        ("GET / HTTP/1.1\r\nHost: OURS.elsewhere.example", 403),
        ("GET / HTTP/1.0", 403),
        ("GET / HTTP/1.1\r\nHost: OURS\r\nOrigin: http://elsewhere.example", 403),
        ("GET / HTTP/1.1\r\nHost: OURS\r\nOrigin: null", 403),
        ("GET /../Cargo.toml HTTP/1.1\r\nHost: OURS", 404),
        ("DELETE / HTTP/1.1\r\nHost: OURS", 405),
        ("POST /api/run HTTP/1.1\r\nHost: OURS", 411),
        ("POST /api/run HTTP/1.1\r\nHost: OURS\r\nContent-Length: 999999999999", 413),
        (&format!("GET /{} HTTP/1.1", "a".repeat(20_000)), 431),
        ("hello", 400),
    ] {
        assert_eq!(server.send(&format!("{head}\r\n\r\n")).0, status, "{head}");
    }
    assert_eq!(server.post("/api/run", "{").0, 400);
}

#[test]
fn runaway_programs_are_capped_and_the_server_goes_on() {
    let server = Server::start();
    let _idle = TcpStream::connect(&server.host).unwrap();
    let printing = server.run(json!({ "source": "+1100\n+4000" }));
    assert_eq!(
        (&printing["phase"], printing["output"].as_str().unwrap().len()),
        (&json!("capped"), 64 << 10)
    );
    let spinning = server.run(json!({ "source": "+4401\n+4001", "limit": u64::MAX }));
    assert!(spinning["phase"] == "capped" || spinning["phase"] == "step_limit");
    assert_eq!(
        server.run(json!({ "source": "load Cargo.toml", "language": "sandbox" })),
        Value::Null
    );
    assert_eq!(server.run(json!({ "source": "SET a 2\nPRINT a" }))["output"], "2\n");
}
