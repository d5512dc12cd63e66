//! One GET request to a discovery service, on a connection of its own.
//!
//! No error quotes the path, a header or the reply, any of which may hold a token.

use std::fmt::{self, Display};
use std::time::Duration;

use bytes::Bytes;
use futures_util::future::select_ok;
use http_body_util::{BodyExt, Empty, LengthLimitError, Limited};
use hyper::header::{ACCEPT, AUTHORIZATION, HOST, HeaderValue, USER_AGENT};
use hyper::{Request, StatusCode, Uri};
use hyper_util::rt::TokioIo;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::de::DeserializeOwned;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpStream;

use super::{Address, Tls};
use crate::error::{Error, ErrorKind, Result};

const MAX_REPLY_MIB: usize = 8;
/// Between the attempts at a host's IP addresses, as in Happy Eyeballs.
const ATTEMPT_DELAY: Duration = Duration::from_millis(250);

/// `text` as one segment of a path, or one value of a query.
pub(crate) fn encoded(text: &str) -> impl Display {
    const RESERVED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    utf8_percent_encode(text, RESERVED)
}

/// The base URL of a service.
#[derive(Clone)]
pub(crate) struct Server {
    pub(crate) is_https: bool,
    address: Address,
    authority: String,
    path: String,
}

pub(crate) struct Reply {
    pub(crate) status: StatusCode,
    pub(crate) body: Bytes,
}

impl Server {
    pub(crate) fn parse(url: &str) -> Result<Self> {
        let parse = || {
            let uri: Uri = url.trim().parse().ok().filter(|_| !url.contains(['@', '?', '#']))?;
            let (is_https, port) = match uri.scheme_str()? {
                "https" => (true, 443),
                "http" => (false, 80),
                _ => return None,
            };
            let authority = uri.authority()?.to_string();
            let address = match authority == uri.host()? {
                true => format!("{authority}:{port}"),
                false => authority.clone(),
            };
            let address = Address::parse(&address).ok()?.pop()?;
            let path = uri.path().trim_end_matches('/').to_owned();
            Some(Self { is_https, address, authority, path })
        };
        parse().ok_or_else(|| {
            let rule = "the URL must be https://host:port/path or http://host:port/path, where \
                        the port and path are optional";
            Error::new(ErrorKind::Config, rule)
        })
    }

    /// `target` is an encoded path with its query. Redirects are not followed.
    pub(crate) async fn get(&self, target: &str, bearer: Option<&str>, tls: &Tls) -> Result<Reply> {
        let mut request = Request::get(format!("{}{target}", self.path))
            .header(HOST, &self.authority)
            .header(ACCEPT, "application/json")
            .header(USER_AGENT, concat!("hazelcast-rust/", env!("CARGO_PKG_VERSION")));
        if let Some(token) = bearer {
            let mut value = HeaderValue::try_from(format!("Bearer {token}"))
                .map_err(|_| Error::new(ErrorKind::Config, "the token has a control character"))?;
            value.set_sensitive(true);
            request = request.header(AUTHORIZATION, value);
        }
        let request = request.body(Empty::new()).map_err(|cause| {
            Error::new(ErrorKind::Config, format_args!("cannot make the request: {cause}"))
        })?;

        let stream = self.connect().await?;
        if !self.is_https {
            return exchange(stream, request).await;
        }
        let (stream, _) = tls.handshake(stream, &self.address, &[]).await.map_err(|cause| {
            Error::new(cause.kind(), cause.to_string().replace("the member", "the server"))
        })?;
        exchange(stream, request).await
    }

    async fn connect(&self) -> Result<TcpStream> {
        let sockets = self.address.resolve().await?;
        if sockets.is_empty() {
            return Err(Error::new(ErrorKind::Connection, "the host has no IP address"));
        }
        let attempts = (0..).zip(sockets).map(|(earlier, socket)| {
            Box::pin(async move {
                tokio::time::sleep(ATTEMPT_DELAY * earlier).await;
                TcpStream::connect(socket).await
            })
        });
        let (stream, _) = select_ok(attempts).await.map_err(|cause| broken(&cause))?;
        Ok(stream)
    }
}

/// Without the path, which may hold a secret.
impl Display for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}://{}", if self.is_https { "https" } else { "http" }, self.authority)
    }
}

impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// Drives the connection in place of a task, so that dropping the future closes it.
async fn exchange(
    stream: impl AsyncRead + AsyncWrite + Unpin,
    request: Request<Empty<Bytes>>,
) -> Result<Reply> {
    let handshake = hyper::client::conn::http1::handshake(TokioIo::new(stream));
    let (mut sender, connection) = handshake.await.map_err(|cause| broken(&cause))?;
    let drive = async {
        // Its error reaches the request or the body.
        let _ = connection.await;
        std::future::pending().await
    };
    let reply = async {
        let response =
            sender.send_request(request).await.map_err(|cause| match cause.is_parse() {
                true => Error::protocol("the server does not speak HTTP"),
                false => broken(&cause),
            })?;
        let status = response.status();
        match Limited::new(response.into_body(), MAX_REPLY_MIB << 20).collect().await {
            Ok(body) => Ok(Reply { status, body: body.to_bytes() }),
            Err(cause) if cause.is::<LengthLimitError>() => {
                Err(Error::protocol(format_args!("the reply is larger than {MAX_REPLY_MIB} MiB")))
            }
            Err(cause) => Err(broken(&*cause)),
        }
    };
    tokio::select! {
        reply = reply => reply,
        never = drive => never,
    }
}

fn broken(cause: &dyn std::error::Error) -> Error {
    match cause.source() {
        Some(source) => Error::new(ErrorKind::Connection, format_args!("{cause}: {source}")),
        None => Error::new(ErrorKind::Connection, cause),
    }
}

impl Reply {
    /// The body of a reply that says 200. Any other status is an error.
    pub(crate) fn json<T: DeserializeOwned>(&self) -> Result<T> {
        if self.status != StatusCode::OK {
            let kind = match self.status.as_u16() {
                // Kubernetes says 410 when a list has changed too much between its pages.
                408 | 410 | 429 | 500.. => ErrorKind::Connection,
                _ => ErrorKind::Protocol,
            };
            return Err(Error::new(kind, format_args!("the server answered {}", self.status)));
        }
        serde_json::from_slice(&self.body).map_err(|cause| {
            let (line, column) = (cause.line(), cause.column());
            Error::protocol(format_args!(
                "the reply is not the expected JSON, at line {line}, column {column}"
            ))
        })
    }
}
