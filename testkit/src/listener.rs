use std::collections::HashMap;
use std::io;
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use parking_lot::Mutex;

use crate::error::{Context, Result};
use crate::port::Port;

const BIND_ATTEMPTS: usize = 100;
const RETRY_PAUSE: Duration = Duration::from_millis(20);

type Serve = dyn Fn(&Connection) -> io::Result<()> + Send + Sync;
type Connections = Mutex<HashMap<u64, Arc<Connection>>>;

/// A client's socket, and the one that was opened on its behalf. They close together.
#[derive(Debug)]
pub(crate) struct Connection {
    pub(crate) client: TcpStream,
    upstream: Mutex<Option<TcpStream>>,
    cut: AtomicBool,
}

impl Connection {
    pub(crate) fn dial(&self, address: SocketAddr) -> io::Result<TcpStream> {
        let upstream = TcpStream::connect(address)?;
        upstream.set_nodelay(true)?;
        *self.upstream.lock() = Some(upstream.try_clone()?);
        Ok(upstream)
    }

    pub(crate) fn cut(&self) {
        self.cut.store(true, Ordering::SeqCst);
        for socket in [&self.client].into_iter().chain(&*self.upstream.lock()) {
            let _ = socket.shutdown(Shutdown::Both);
        }
    }
}

/// Serves each connection to a reserved port on a thread of its own, until it is dropped.
pub(crate) struct Listener {
    port: Port,
    serve: Arc<Serve>,
    connections: Arc<Connections>,
    acceptor: Mutex<Option<(Arc<AtomicBool>, JoinHandle<()>)>>,
}

impl Listener {
    pub(crate) fn start(
        port: Port,
        serve: impl Fn(&Connection) -> io::Result<()> + Send + Sync + 'static,
    ) -> Result<Self> {
        let serve = Arc::new(serve);
        let listener =
            Self { port, serve, connections: Arc::default(), acceptor: Mutex::default() };
        listener.open()?;
        Ok(listener)
    }

    pub(crate) fn address(&self) -> SocketAddr {
        self.port.address
    }

    pub(crate) fn open(&self) -> Result<()> {
        let mut acceptor = self.acceptor.lock();
        if acceptor.is_some() {
            return Ok(());
        }
        let socket = self.bind().context(format_args!("cannot listen on {}", self.address()))?;
        let closing = Arc::new(AtomicBool::new(false));
        let (stop, serve, connections) =
            (Arc::clone(&closing), Arc::clone(&self.serve), Arc::clone(&self.connections));
        let thread = thread::spawn(move || {
            for client in socket.incoming().take_while(|_| !stop.load(Ordering::SeqCst)) {
                match client {
                    Ok(client) => admit(client, Arc::clone(&serve), Arc::clone(&connections)),
                    Err(_) => thread::sleep(RETRY_PAUSE),
                }
            }
        });
        *acceptor = Some((closing, thread));
        Ok(())
    }

    /// A process that another thread is spawning holds copies of our closed sockets for a moment.
    fn bind(&self) -> io::Result<TcpListener> {
        for _ in 1..BIND_ATTEMPTS {
            match TcpListener::bind(self.address()) {
                Err(error) if error.kind() == io::ErrorKind::AddrInUse => {
                    thread::sleep(RETRY_PAUSE)
                }
                result => return result,
            }
        }
        TcpListener::bind(self.address())
    }

    /// Closes the port, so that new connections are refused. Open ones go on.
    pub(crate) fn close(&self) {
        let mut acceptor = self.acceptor.lock();
        if let Some((closing, thread)) = acceptor.take() {
            closing.store(true, Ordering::SeqCst);
            // Only a connection wakes a thread that waits in accept.
            if TcpStream::connect(self.address()).is_ok() {
                let _ = thread.join();
            }
        }
    }

    pub(crate) fn cut_all(&self) {
        self.connections.lock().values().for_each(|connection| connection.cut());
    }

    pub(crate) fn open_connections(&self) -> usize {
        let connections = self.connections.lock();
        connections.values().filter(|connection| !connection.cut.load(Ordering::SeqCst)).count()
    }
}

fn admit(client: TcpStream, serve: Arc<Serve>, connections: Arc<Connections>) {
    let _ = client.set_nodelay(true);
    let connection = Connection { client, upstream: Mutex::default(), cut: AtomicBool::new(false) };
    let connection = Arc::new(connection);
    let id = fastrand::u64(..);
    connections.lock().insert(id, Arc::clone(&connection));
    thread::spawn(move || {
        // A script that panics must close its connection too, or the client would wait forever.
        let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| serve(&connection)));
        connection.cut();
        connections.lock().remove(&id);
    });
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.close();
        self.cut_all();
    }
}

impl std::fmt::Debug for Listener {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Listener").field(&self.address()).finish()
    }
}
