//! TLS, credentials, and that secrets stay secret.

mod credentials;
mod tls;
