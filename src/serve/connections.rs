//! Accepts connections, and drops the clients that stall.

use std::net::TcpListener;
use std::time::Duration;

use axum::Router;
use axum::body::Bytes;
use axum::extract::{FromRequest, Request, State};
use axum::http::StatusCode;
use axum::middleware::Next;
use axum::response::Response;
use axum::serve::Listener;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio_io_timeout::TimeoutStream;

use super::failure::Failure;
use crate::error::Result;

pub async fn serve(listener: TcpListener, routes: Router, patience: Duration) -> Result<()> {
    let mut listener = tokio::net::TcpListener::from_std(listener)?;
    let mut protocol = http1::Builder::new();
    protocol.timer(TokioTimer::new()).header_read_timeout(patience);
    loop {
        // This form waits and tries again when the process has run out of sockets.
        let (stream, _) = Listener::accept(&mut listener).await;
        let mut stream = TimeoutStream::new(stream);
        stream.set_write_timeout(Some(patience));
        tokio::spawn(
            protocol.serve_connection(TokioIo::new(Box::pin(stream)), TowerToHyperService::new(routes.clone())),
        );
    }
}

/// Takes in the whole body first, so that the limit is on the client and not on the work.
pub async fn limit_body_time(
    State(patience): State<Duration>,
    request: Request,
    next: Next,
) -> Result<Response, Failure> {
    let (head, body) = request.into_parts();
    let arrival = Bytes::from_request(Request::from_parts(head.clone(), body), &());
    let Ok(body) = tokio::time::timeout(patience, arrival).await else {
        let message = "the body did not arrive in time; send less at a time, or raise --client-seconds";
        return Err(Failure(StatusCode::REQUEST_TIMEOUT, message.to_owned()));
    };
    Ok(next.run(Request::from_parts(head, body?.into())).await)
}
