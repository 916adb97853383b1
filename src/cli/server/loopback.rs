//! Tells the playground's own page from every other.
//!
//! Any web page can make a browser send requests here, which its `Origin` gives away, or point its
//! own name at this address, which its `Host` does. The port may be any, since a tunnel such as
//! `ssh -L` changes it. But the two must agree on it: another port is another local server's page.

use std::net::{Ipv4Addr, Ipv6Addr};

const HTTP_PORT: u16 = 80;

pub fn is_own_page(host: Option<&str>, origins: &[String]) -> bool {
    let Some(port) = host.and_then(loopback_port) else { return false };
    let port_of = |origin: &String| origin.strip_prefix("http://").and_then(loopback_port);
    origins.iter().all(|origin| port_of(origin) == Some(port))
}

/// The port in `name:port`, if the name can only mean this machine.
fn loopback_port(authority: &str) -> Option<u16> {
    let (name, port) = match authority.rsplit_once(':') {
        Some((name, port)) if !authority.ends_with(']') => (name, port),
        _ => (authority, ""),
    };
    let is_loopback = match name.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        Some(address) => address.parse().is_ok_and(|ip: Ipv6Addr| ip.to_canonical().is_loopback()),
        None => name == "localhost" || name.parse().is_ok_and(|ip: Ipv4Addr| ip.is_loopback()),
    };
    if !is_loopback || !port.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    if port.is_empty() { Some(HTTP_PORT) } else { port.parse().ok() }
}
