//! The namespace, token and CA for one call: those that were given, or else the service account's.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::api::Api;
use super::{Kubernetes, check_name};
use crate::discovery::token::Token;
use crate::error::{Error, ErrorKind, Result};
use crate::network::Tls;
use crate::network::http::Server;

const DEFAULT_SERVER: &str = "https://kubernetes.default.svc";
const DEFAULT_DIRECTORY: &str = "/var/run/secrets/kubernetes.io/serviceaccount";
const NAMESPACE_VARIABLES: [&str; 2] = ["KUBERNETES_NAMESPACE", "OPENSHIFT_BUILD_NAMESPACE"];
const MAX_FILE_SIZE: u64 = 64 * 1024;

/// Reads the files anew, as the kubelet replaces the token before it expires.
pub(super) async fn open(settings: &Kubernetes) -> Result<Api> {
    let settings = settings.clone();
    tokio::task::spawn_blocking(move || load(settings)).await.map_err(|_| Error::closed())?
}

fn load(settings: Kubernetes) -> Result<Api> {
    let Kubernetes { server, service_account, namespace, token, tls, .. } = settings;
    // A client that names its server may be outside Kubernetes, where there is no service account.
    let is_optional = server.is_some() && service_account.is_none();
    let directory = service_account.unwrap_or_else(|| PathBuf::from(DEFAULT_DIRECTORY));
    let server = server.unwrap_or_else(|| Server::parse(DEFAULT_SERVER))?;
    let uses_account = || server.is_https && (!is_optional || directory.exists());

    let variable = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
    let namespace = match namespace.or_else(|| NAMESPACE_VARIABLES.into_iter().find_map(variable)) {
        Some(namespace) => namespace,
        None => read(&directory, "namespace")?,
    };
    check_name("namespace", &namespace)?;
    let token = match token {
        None if uses_account() => Some(Token::new(&read(&directory, "token")?)),
        token => token,
    };
    let tls = match tls {
        None if uses_account() => Tls::default().ca_file(directory.join("ca.crt")),
        tls => tls.unwrap_or_default(),
    };
    Ok(Api { server, namespace, token, tls })
}

fn read(directory: &Path, name: &str) -> Result<String> {
    let path = directory.join(name);
    let text = File::open(&path).and_then(|file| io::read_to_string(file.take(MAX_FILE_SIZE)));
    text.map(|text| text.trim().to_owned()).map_err(|cause| {
        let fault = format_args!("no {name} is set, and {path:?} cannot be read: {cause}");
        Error::new(ErrorKind::Config, fault)
    })
}
