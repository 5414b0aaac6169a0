//! Who may use the station. This page can press a distress button, so every route passes here.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::{HeaderName, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use sha2::{Digest, Sha256};

const TOKEN_BYTES: usize = 24;
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; \
                      base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

pub(super) struct Access {
    pub token: String,
    address: SocketAddr,
}

impl Access {
    pub fn new(address: SocketAddr) -> std::io::Result<Self> {
        let mut bytes = [0; TOKEN_BYTES];
        getrandom::fill(&mut bytes).map_err(|error| std::io::Error::other(error.to_string()))?;
        Ok(Self { token: crate::text::hex(&bytes), address })
    }

    pub fn url(&self) -> String {
        let ip = match self.address.ip() {
            IpAddr::V4(ip) if ip.is_unspecified() => Ipv4Addr::LOCALHOST.into(),
            IpAddr::V6(ip) if ip.is_unspecified() => Ipv6Addr::LOCALHOST.into(),
            ip => ip,
        };
        self.url_at(ip)
    }

    fn url_at(&self, ip: IpAddr) -> String {
        format!("http://{}/?token={}", SocketAddr::new(ip, self.address.port()), self.token)
    }

    /// The links that another device can use. `own` are this computer's addresses.
    pub fn urls_from_afar(&self, own: impl IntoIterator<Item = IpAddr>) -> Vec<String> {
        let listening = self.address.ip();
        let is_served = |ip: &IpAddr| match ip {
            _ if ip.is_loopback() => false,
            IpAddr::V6(ip) if ip.is_unicast_link_local() => false,
            _ => *ip == listening || listening.is_unspecified() && ip.is_ipv4() == listening.is_ipv4(),
        };
        own.into_iter().filter(is_served).map(|ip| self.url_at(ip)).collect()
    }

    /// No name but localhost, as whoever owns any other could point it here.
    fn is_own_host(&self, host: &str) -> bool {
        let host = if self.address.port() == 80 && !host.ends_with(":80") { format!("{host}:80") } else { host.into() };
        let own = self.address.ip();
        match host.parse::<SocketAddr>() {
            Ok(named) => named.port() == self.address.port() && (named.ip() == own || own.is_unspecified()),
            Err(_) => host.eq_ignore_ascii_case(&format!("localhost:{}", self.address.port())),
        }
    }

    /// It is in a header, in the query, or first in a path whose files link to each other. It is never a cookie, which
    /// a browser would give to every other port of this host.
    fn has_token(&self, request: &Request) -> bool {
        let bearer = header_text(request, header::AUTHORIZATION).and_then(|text| text.strip_prefix("Bearer "));
        let queried =
            request.uri().query().and_then(|query| query.split('&').find_map(|pair| pair.strip_prefix("token=")));
        let in_path = request.uri().path().strip_prefix("/t/").and_then(|rest| rest.split('/').next());
        // The time that hashes take to compare says nothing of the token.
        [bearer, queried, in_path]
            .into_iter()
            .flatten()
            .any(|given| Sha256::digest(given) == Sha256::digest(&self.token))
    }

    fn refusal(&self, request: &Request) -> Option<(StatusCode, &'static str)> {
        let Some(host) = header_text(request, header::HOST).filter(|host| self.is_own_host(host)) else {
            return Some((StatusCode::FORBIDDEN, "The Host is not this station's address."));
        };
        if request.headers().get_all(header::ORIGIN).iter().any(|origin| *origin != format!("http://{host}")) {
            return Some((StatusCode::FORBIDDEN, "The request comes from another page."));
        }
        (!self.has_token(request)).then_some((StatusCode::UNAUTHORIZED, "Open the link that the station printed."))
    }
}

fn header_text(request: &Request, name: HeaderName) -> Option<&str> {
    request.headers().get(name)?.to_str().ok()
}

pub(super) async fn guard(State(access): State<Arc<Access>>, request: Request, next: Next) -> Response {
    let mut response = match access.refusal(&request) {
        Some(refusal) => refusal.into_response(),
        None => next.run(request).await,
    };
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-store"),
    ] {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

#[cfg(test)]
mod tests {
    #[rstest::rstest]
    fn loopback_is_never_offered_to_a_phone(#[values("0.0.0.0:8080", "127.0.0.1:8080")] address: &str) {
        let access = super::Access::new(address.parse().unwrap()).unwrap();
        assert_eq!(access.urls_from_afar([std::net::Ipv4Addr::LOCALHOST.into()]), [""; 0]);
    }

    #[rstest::rstest]
    #[case("127.0.0.1:8080", "127.0.0.1:8080", true)]
    #[case("127.0.0.1:8080", "LocalHost:8080", true)]
    #[case("127.0.0.1:8080", "127.0.0.1:8081", false)]
    #[case("127.0.0.1:8080", "127.0.0.2:8080", false)]
    #[case("127.0.0.1:8080", "localhost.example:8080", false)]
    #[case("127.0.0.1:80", "127.0.0.1", true)]
    #[case("[::1]:8080", "[::1]:8080", true)]
    #[case("0.0.0.0:8080", "127.0.0.2:8080", true)]
    #[case("0.0.0.0:8080", "station.example:8080", false)]
    fn only_its_own_address_is_a_host(#[case] address: &str, #[case] host: &str, #[case] expected: bool) {
        assert_eq!(super::Access::new(address.parse().unwrap()).unwrap().is_own_host(host), expected);
    }
}
