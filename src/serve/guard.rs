//! Decides who may ask what, before any route sees a request.

use std::net::IpAddr;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use base64::Engine;

use super::failure::Failure;
use super::{Serve, Shared};

/// The pages have no script, so even text that escaped its escaping could run none.
const POLICY: &str =
    "default-src 'none'; style-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'";

/// These take a body, but change nothing.
const READING_POSTS: [&str; 5] = ["/api/score", "/api/correct", "/correct", "/sql", "/sql/csv"];

pub async fn guard(State(service): State<Shared>, request: Request, next: Next) -> Response {
    let reads =
        matches!(*request.method(), Method::GET | Method::HEAD) || READING_POSTS.contains(&request.uri().path());
    let mut response = match admit(&service.settings, request.headers(), reads) {
        Ok(()) => next.run(request).await,
        Err(failure) => failure.into_response(),
    };
    let always = [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    response.headers_mut().extend(always.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}

fn admit(settings: &Serve, headers: &HeaderMap, reads: bool) -> Result<(), Failure> {
    let text = |name| headers.get(name).map(|value: &HeaderValue| value.to_str().unwrap_or("?"));
    let forbid = |message: &str| Err(Failure(StatusCode::FORBIDDEN, message.to_owned()));
    let host = text("host").unwrap_or("");
    if !is_own_host(settings, host) {
        return forbid("the Host header is not this service; use its address, or start it with --allow-host");
    }
    let foreign_origin = text("origin")
        .is_some_and(|origin| origin.split_once("://").is_none_or(|(_, rest)| !rest.eq_ignore_ascii_case(host)));
    // Browsers send no Origin for another site's images and scripts, but they do say this.
    let embedded = text("sec-fetch-site").is_some_and(|site| site.ends_with("-site"))
        && text("sec-fetch-dest") != Some("document");
    if foreign_origin || embedded {
        return forbid("requests from other sites' pages are refused");
    }
    match &settings.token {
        _ if reads && settings.bind.is_loopback() && settings.allow_host.is_empty() => Ok(()),
        None => forbid("writes are off; start the service with --token to allow them"),
        Some(token)
            if text("authorization")
                .and_then(secret)
                .is_some_and(|given| constant_time_eq::constant_time_eq(&given, token.as_bytes())) =>
        {
            Ok(())
        }
        Some(_) => Err(Failure(StatusCode::UNAUTHORIZED, "send the token as `Authorization: Bearer TOKEN`".to_owned())),
    }
}

/// Another site can point a name of its own at this machine, but it cannot be an address.
fn is_own_host(settings: &Serve, host: &str) -> bool {
    let Some(authority) = host.parse::<Authority>().ok().filter(|_| !host.contains('@')) else { return false };
    let name = authority.host();
    match name.trim_matches(['[', ']']).parse::<IpAddr>() {
        Ok(address) => address.is_loopback() || !settings.bind.is_loopback(),
        Err(_) => settings
            .allow_host
            .iter()
            .map(String::as_str)
            .chain(["localhost"])
            .any(|allowed| allowed.eq_ignore_ascii_case(name)),
    }
}

/// A bearer token, or the password of basic authentication.
fn secret(authorization: &str) -> Option<Vec<u8>> {
    let (scheme, credentials) = authorization.split_once(' ')?;
    if !scheme.eq_ignore_ascii_case("basic") {
        return scheme.eq_ignore_ascii_case("bearer").then(|| credentials.trim().into());
    }
    let decoded = base64::engine::general_purpose::STANDARD.decode(credentials.trim()).ok()?;
    decoded.splitn(2, |&byte| byte == b':').nth(1).map(<[u8]>::to_vec)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn off_loopback_even_reads_need_the_token() {
        let token = Some("s3cret".to_owned());
        let settings = Serve {
            port: 0,
            bind: [0, 0, 0, 0].into(),
            token,
            allow_host: vec!["lab".into()],
            query_seconds: 1.0,
            max_rows: 1,
            max_body: 1,
            client_seconds: 1.0,
        };
        let status = |host: &'static str, authorization: &'static str| {
            let headers = [(header::HOST, host), (header::AUTHORIZATION, authorization)]
                .map(|(name, value)| (name, HeaderValue::from_static(value)));
            admit(&settings, &headers.into_iter().collect(), true).map_or_else(|failure| failure.0.as_u16(), |()| 200)
        };
        // "eDpzM2NyZXQ=" is x:s3cret.
        assert_eq!(
            [
                status("lab:1", "Bearer s3cret"),
                status("[::1]", "Basic eDpzM2NyZXQ="),
                status("lab", "Bearer s3cre"),
                status("other", "Bearer s3cret")
            ],
            [200, 200, 401, 403]
        );
    }
}
