//! A file's credentials and TLS. An unsupported setting is an error, unless code replaces it.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use super::settings::{Setting, Settings};
#[cfg(feature = "tls")]
use super::ssl::transport;
use crate::cluster::Credentials;
use crate::config::ClientBuilder;
use crate::error::Result;
#[cfg(not(feature = "tls"))]
use crate::network::Transport;

/// Like Java's decoder, it needs no padding.
const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

pub(super) fn apply(mut builder: ClientBuilder, settings: &mut Settings) -> Result<ClientBuilder> {
    if let Some(interceptor) = settings.take_if_on("network.socket-interceptor.enabled")? {
        return Err(interceptor.error("asks for a Java class to guard the connection"));
    }
    settings.take_section("network.socket-interceptor");

    let java_only = ["security.credentials-factory", "security.kerberos"];
    let unusable = java_only.into_iter().find_map(|path| settings.get(path).cloned());
    match (unusable, credentials(settings)?) {
        (Some(setting), _) if builder.options.credentials.is_none() => {
            return Err(setting.error("needs Java; call credentials() before config_file()"));
        }
        (None, Some(credentials)) => builder = builder.credentials(credentials),
        _ => {}
    }

    let enabled = settings.take("network.ssl.enabled");
    if enabled.is_none()
        && let Some(setting) = settings.take_section("network.ssl").first()
    {
        return Err(setting.origin.error("network.ssl.enabled must be given, as true or false"));
    }
    if let Some(enabled) = enabled
        && enabled.flag()?
    {
        builder.options.transport = transport(&enabled, settings, &builder.options.transport)?;
    }
    settings.take_section("network.ssl");
    Ok(builder)
}

fn credentials(settings: &mut Settings) -> Result<Option<Credentials>> {
    let [username, password, encoding, token] = [
        "security.username-password.username",
        "security.username-password.password",
        "security.token.encoding",
        "security.token.value",
    ]
    .map(|path| settings.take(path));
    match (both(username, password, "a username and a password")?, token, encoding) {
        (Some(_), Some(token), _) => Err(token.error("cannot go with security.username-password")),
        (Some((name, password)), ..) => {
            Ok(Some(Credentials::password(name.text()?, password.text()?)))
        }
        (None, Some(token), encoding) => {
            let text = token.text()?;
            let bytes = match encoding.map(|encoding| encoding.word()).transpose()?.as_deref() {
                Some("BASE64") => BASE64.decode(text).map_err(|_| token.error("is not Base64"))?,
                _ if text.is_ascii() => text.into(),
                _ => return Err(token.error("must be ASCII, or have the encoding base64")),
            };
            Ok(Some(Credentials::token(bytes)))
        }
        (None, None, Some(encoding)) => Err(encoding.error("is given without a token")),
        (None, None, None) => Ok(None),
    }
}

pub(super) fn both(
    first: Option<Setting>,
    second: Option<Setting>,
    names: &str,
) -> Result<Option<(Setting, Setting)>> {
    match (first, second) {
        (Some(alone), None) | (None, Some(alone)) => {
            Err(alone.error(format_args!("is not enough: give {names}")))
        }
        (first, second) => Ok(first.zip(second)),
    }
}

#[cfg(not(feature = "tls"))]
fn transport(enabled: &Setting, _: &mut Settings, _: &Transport) -> Result<Transport> {
    Err(enabled.error("needs the tls feature of the hazelcast crate"))
}
