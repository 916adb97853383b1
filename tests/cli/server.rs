//! The guards and the answers of `toycc serve`, tried on a server that the test starts on loopback.

use std::collections::BTreeSet;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use crate::support::{Folder, TOYCC};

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

    /// The whole response.
    fn exchange(&self, request: &str) -> String {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.write_all(request.replace("OURS", &self.host).as_bytes()).unwrap();
        stream.shutdown(Shutdown::Write).unwrap();
        std::io::read_to_string(stream).unwrap()
    }

    fn send(&self, request: &str) -> (u16, String) {
        let response = self.exchange(request);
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
fn any_port_of_a_loopback_name_is_its_own() {
    let server = Server::start();
    let status = |host: &str, origin: &str| {
        server.send(&format!("GET / HTTP/1.1\r\nHost: {host}\r\nOrigin: {origin}\r\n\r\n")).0
    };
    for host in ["localhost:9000", "LocalHost", "127.0.0.1:1", "127.0.0.2:9", "[::1]:9000", "[::1]"]
    {
        assert_eq!(status(host, &format!("http://{host}")), 200, "{host}");
    }
    let names = ["localhost.example", "127.0.0.1.example", "[::2]", "0.0.0.0", "localhost:x", ""];
    for host in names.map(|name| format!("{name}:9000")) {
        assert_eq!(status(&host, &format!("http://{host}")), 403, "{host}");
    }
    for origin in ["http://localhost:9001", "http://localhost", "http://elsewhere.example:9000"] {
        assert_eq!(status("localhost:9000", origin), 403, "{origin}");
    }
}

#[test]
fn it_listens_on_both_loopback_addresses() {
    let server = Server::start();
    let host = server.host.replace("127.0.0.1", "[::1]");
    let has_ipv6 = TcpListener::bind("[::1]:0").is_ok();
    let connection = TcpStream::connect(&host);
    assert_eq!(connection.is_ok(), has_ipv6);
    if let Ok(mut stream) = connection {
        write!(stream, "GET / HTTP/1.1\r\nHost: {host}\r\n\r\n").unwrap();
        assert!(std::io::read_to_string(stream).unwrap().starts_with("HTTP/1.1 200"));
    }
}

#[test]
fn head_gives_the_fields_of_get_and_no_body() {
    let server = Server::start();
    for rest in ["/ HTTP/1.1\r\nHost: OURS", "/nothing HTTP/1.1\r\nHost: OURS", "/ HTTP/1.1"] {
        let [get, head] = ["GET", "HEAD"].map(|method| {
            let response = server.exchange(&format!("{method} {rest}\r\n\r\n"));
            let (before, date_and_after) = response.split_once("\r\nDate: ").unwrap();
            format!("{before}{}", date_and_after.split_once(" GMT").unwrap().1)
        });
        let (fields, body) = get.split_once("\r\n\r\n").unwrap();
        assert_eq!(head, format!("{fields}\r\n\r\n"));
        assert!(fields.contains(&format!("Content-Length: {}\r\n", body.len())));
    }
    let refused = server.exchange("PUT / HTTP/1.1\r\nHost: OURS\r\n\r\n");
    assert!(refused.contains("\r\nAllow: GET, HEAD\r\n"), "{refused}");
}

#[test]
fn a_request_names_one_host() {
    let server = Server::start();
    for (head, status) in [
        ("GET / HTTP/1.1", 400),
        ("GET / HTTP/1.1\r\nHost: OURS\r\nHost: OURS", 400),
        ("GET / HTTP/1.1\r\nHost: two words", 400),
        ("GET / HTTP/1.1\r\nHost : OURS", 400),
        ("\r\nGET /?query HTTP/1.1\r\nhost:  OURS ", 200),
        ("GET http://OURS HTTP/1.1\r\nHost: elsewhere.example", 200),
        ("GET http://elsewhere.example/ HTTP/1.1\r\nHost: OURS", 403),
        ("GET http://OURS/ HTTP/1.1", 400),
    ] {
        assert_eq!(server.send(&format!("{head}\r\n\r\n")).0, status, "{head}");
    }
}

#[test]
fn a_body_has_one_length() {
    let server = Server::start();
    let chunks = "1;note\r\n{\r\n1\r\n}\r\n0\r\nTrailer: 1\r\n\r\n";
    for (fields, body, status) in [
        ("Content-Length: 2", "{}", 200),
        ("Content-Length: 2, 2\r\nContent-Length: 02", "{}", 200),
        ("Content-Length: 2\r\nContent-Length: 3", "{} ", 400),
        ("Content-Length: 2, 3", "{} ", 400),
        ("Content-Length: +2", "{}", 400),
        ("Content-Length:", "{}", 400),
        ("Content-Length: 3", "{}", 400),
        ("Content-Length: 99999999999999999999999", "{}", 413),
        ("Transfer-Encoding: chunked", chunks, 200),
        ("Transfer-Encoding: chunked\r\nContent-Length: 2", chunks, 400),
        ("Transfer-Encoding: gzip, chunked", chunks, 501),
        ("Transfer-Encoding: gzip", chunks, 400),
        ("Transfer-Encoding: chunked", "2\r\n{} \r\n0\r\n\r\n", 400),
        ("Transfer-Encoding: chunked", "ffffffffffff\r\n", 413),
        ("Content-Length: 2\r\nExpect: a-miracle", "{}", 417),
        ("Content-Length: 999999999\r\nExpect: 100-continue", "", 413),
    ] {
        let request = format!("POST /api/run HTTP/1.1\r\nHost: OURS\r\n{fields}\r\n\r\n{body}");
        assert_eq!(server.send(&request).0, status, "{request}");
    }
}

#[test]
fn a_client_that_waits_is_told_to_continue() {
    let server = Server::start();
    let head = |version| {
        format!(
            "POST /api/run HTTP/{version}\r\nHost: localhost\r\nExpect: 100-Continue\r\nContent-Length: 2\r\n\r\n"
        )
    };
    let mut stream = TcpStream::connect(&server.host).unwrap();
    stream.write_all(head("1.1").as_bytes()).unwrap();
    let mut interim = [0; 25];
    stream.read_exact(&mut interim).unwrap();
    assert_eq!(&interim, b"HTTP/1.1 100 Continue\r\n\r\n");
    stream.write_all(b"{}").unwrap();
    assert!(std::io::read_to_string(stream).unwrap().starts_with("HTTP/1.1 200"));
    assert_eq!(server.send(&(head("1.0") + "{}")).0, 200);
}

#[test]
#[cfg(unix)]
fn a_pause_loses_no_connection() {
    let server = Server::start();
    let signal = |name| {
        let kill = format!("kill -{name} {}", server.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    };
    let mut stream = TcpStream::connect(&server.host).unwrap();
    for part in ["GET / HTTP/1.1\r\n", &format!("Host: {}\r\n", server.host), "\r\n"] {
        // By the time that a later connection has its answer, this one is being read.
        assert_eq!(server.send("GET / HTTP/1.1\r\nHost: OURS\r\n\r\n").0, 200);
        signal("STOP");
        signal("CONT");
        stream.write_all(part.as_bytes()).unwrap();
    }
    assert!(std::io::read_to_string(stream).unwrap().starts_with("HTTP/1.1 200"));
}

#[test]
fn silent_clients_are_timed_out_and_the_next_waits_its_turn() {
    let server = Server::start();
    let mut silent: Vec<_> = (0..70).map(|_| TcpStream::connect(&server.host).unwrap()).collect();
    silent[0].write_all(b"GET / HT").unwrap();
    assert_eq!(server.send("GET / HTTP/1.1\r\nHost: OURS\r\n\r\n").0, 200);
    assert!(std::io::read_to_string(&silent[0]).unwrap().starts_with("HTTP/1.1 408"));
    assert_eq!(std::io::read_to_string(&silent[1]).unwrap(), "");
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

#[test]
fn check_gives_the_verdicts_and_steps_of_toycc_test() {
    // Each case's name, input, output and own rules. They are out of order, as a teacher's may be.
    let cases = [
        ("t10", "6 7", "42  \n\n", ""),
        ("t2", "6 7", "+0042", "points = 3"),
        ("large", "999 999", "998001", ""),
        ("short", "6", "6", ""),
        ("hurried", "2 3", "6", "max-steps = 5"),
        ("patient", "0 5", "0", "max-steps = 700000"),
    ];
    let programs = [
        "+1009\n+1010\n+2009\n+3210\n+2111\n+1111\n+4500\n",
        "+1009\n+1109\n+4500\n",
        "+1009\n+4001\n",
        "+1100\n+4000\n",
        "+1009\n+11O9\n+4500\n",
        "read a\nwrite a\nhalt\n",
    ];
    let shared =
        "lang = 'sml'\nmax-steps = 900\npoints = 2\nopcodes = 'multiply=32,halt=45'\n".to_owned();
    let folder = Folder::new();
    fs::create_dir(folder.path("cases")).unwrap();
    let mut course = format!("[[example]]\nname = 'lab.sml'\nsource = ''\n{shared}");
    let mut rules = shared;
    for (name, input, output, own) in cases {
        fs::write(folder.path(&format!("cases/{name}.in")), input).unwrap();
        fs::write(folder.path(&format!("cases/{name}.out")), output).unwrap();
        rules += &format!("[cases.{name}]\n{own}\n");
        course +=
            &format!("[example.cases.{name}]\ninput = {input:?}\noutput = {output:?}\n{own}\n");
    }
    fs::write(folder.path("cases/cases.toml"), rules).unwrap();

    let server = Server::start();
    let ask = |route: &str, request: &Value| -> Value {
        serde_json::from_str(&server.post(route, &request.to_string()).1).unwrap()
    };
    let upload = json!({ "course": { "base64": BASE64_STANDARD.encode(course) } });
    let course = ask("/api/catalogue", &upload)["course"].take();
    let offered = course["starters"][0]["cases"].as_array().unwrap();
    assert_eq!(offered.len(), cases.len());
    let mut verdicts = BTreeSet::new();
    for source in programs {
        fs::write(folder.path("lab.sml"), source).unwrap();
        let report = folder.run("toycc test lab.sml --cases cases --format json").stdout;
        let report: Value = serde_json::from_str(&report).unwrap();
        for (index, case) in offered.iter().enumerate() {
            let mut request = course["examples"][0].clone();
            request["source"] = json!(source);
            request["case"] = case.clone();
            let marked = ask("/api/check", &request);
            let graded = &report["programs"][0]["cases"][index];
            assert_eq!(
                [&case["name"], &marked["verdict"], &marked["steps"]],
                [&graded["case"], &graded["verdict"], &graded["steps"]],
                "{source}"
            );
            let points = if marked["verdict"] == "passed" { &case["points"] } else { &json!(0) };
            assert_eq!(points.as_f64(), graded["points"].as_f64(), "{source}");
            verdicts.insert(marked["verdict"].to_string());
        }
    }
    assert_eq!(verdicts.len(), 5, "{verdicts:?}");
}
