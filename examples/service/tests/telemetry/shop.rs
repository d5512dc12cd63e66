//! The service as a process, and just enough HTTP to ask it.

use std::io::{BufRead, BufReader};
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result};
use hazelcast_testkit::Proxy;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::eventually;

/// A child that ends with the test.
pub(crate) struct Process(pub(crate) Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub(crate) struct Shop {
    pub(crate) address: String,
    pub(crate) process: Process,
    _output: BufReader<ChildStdout>,
}

impl Shop {
    /// Starts it with a client that knows only `proxy`.
    pub(crate) fn start(proxy: &Proxy, drain_seconds: u32) -> Result<Self> {
        let options = "routing=single_member&statistics_interval=200ms";
        let mut command = Command::new(env!("CARGO_BIN_EXE_shop"));
        command.env("HAZELCAST_URL", format!("hazelcast://{}?{options}", proxy.address()));
        command
            .env("SHOP_LISTEN", "127.0.0.1:0")
            .env("SHOP_DRAIN_SECONDS", drain_seconds.to_string());
        let mut process = Process(command.stdout(Stdio::piped()).spawn()?);
        let (mut output, mut line) =
            (BufReader::new(process.0.stdout.take().unwrap()), String::new());
        output.read_line(&mut line)?;
        let address = line.split('/').nth(2).context("the service printed no URL")?.to_owned();
        Ok(Self { address, process, _output: output })
    }

    pub(crate) async fn status(&self, request: &str) -> Result<u16> {
        Ok(response(send(&self.address, request).await?).await?.0)
    }

    pub(crate) async fn until_ready_gives(&self, status: u16) {
        let has_status = async || self.status("GET /ready").await.unwrap() == status;
        eventually(&format!("/ready gives {status}"), has_status).await;
    }
}

pub(crate) async fn send(address: &str, request: &str) -> Result<TcpStream> {
    let mut socket = TcpStream::connect(address).await?;
    socket.write_all(format!("{request} HTTP/1.0\r\n\r\n").as_bytes()).await?;
    Ok(socket)
}

/// The status and the body.
pub(crate) async fn response(mut socket: TcpStream) -> Result<(u16, String)> {
    let mut text = String::new();
    socket.read_to_string(&mut text).await?;
    let (head, body) = text.split_once("\r\n\r\n").context("no response")?;
    Ok((head.split(' ').nth(1).context("no status")?.parse()?, body.to_owned()))
}
