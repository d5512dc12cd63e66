//! Requests to the API server: one object, or a list page by page.

use serde::de::DeserializeOwned;

use super::objects::{List, Status};
use crate::discovery::token::Token;
use crate::error::{Error, ErrorKind, Result};
use crate::network::Tls;
use crate::network::http::{Reply, Server, encoded};

const PAGE_SIZE: usize = 100;
const MAX_PAGES: usize = 100;
const MAX_LIST_MIB: usize = 32;
const MAX_MESSAGE_CHARS: usize = 400;

/// A kind of object, by the names that its URL and its RBAC rule have.
pub(super) trait Resource: DeserializeOwned {
    const PLURAL: &str;
    const GROUP: &str = "";
    const IS_NAMESPACED: bool = true;
}

pub(super) struct Api {
    pub(super) server: Server,
    pub(super) namespace: String,
    pub(super) token: Option<Token>,
    pub(super) tls: Tls,
}

impl Api {
    /// `None` if there is no such object.
    pub(super) async fn get<R: Resource>(&self, name: &str) -> Result<Option<R>> {
        let reply = self.request::<R>("get", &format!("/{}", encoded(name))).await?;
        reply.map(|reply| self.decode(&reply)).transpose()
    }

    /// `None` if the server does not have this kind of object.
    pub(super) async fn list<R: Resource>(&self, selector: Option<&str>) -> Result<Option<Vec<R>>> {
        let selector = selector.map(|selector| format!("&labelSelector={}", encoded(selector)));
        let first = format!("?limit={PAGE_SIZE}{}", selector.unwrap_or_default());
        let (mut items, mut size, mut query) = (Vec::new(), 0, first.clone());
        for _ in 0..MAX_PAGES {
            let Some(reply) = self.request::<R>("list", &query).await? else { return Ok(None) };
            size += reply.body.len();
            if size > MAX_LIST_MIB << 20 {
                break;
            }
            let page: List<R> = self.decode(&reply)?;
            items.extend(page.items.into_iter().flatten());
            match page.metadata.r#continue.filter(|next| !next.is_empty()) {
                Some(next) => query = format!("{first}&continue={}", encoded(&next)),
                None => return Ok(Some(items)),
            }
        }
        Err(Error::protocol(format_args!(
            "the list of {} has more than {MAX_PAGES} pages or {MAX_LIST_MIB} MiB; narrow it by a label",
            R::PLURAL
        )))
    }

    async fn request<R: Resource>(&self, verb: &str, rest: &str) -> Result<Option<Reply>> {
        let Self { server, namespace, token, tls } = self;
        let (plural, group) = (R::PLURAL, R::GROUP);
        let root = if group.is_empty() { "/api".to_owned() } else { format!("/apis/{group}") };
        let (scope, role) = match R::IS_NAMESPACED {
            true => {
                (format!("/namespaces/{namespace}"), format!("a Role in namespace {namespace}"))
            }
            false => (String::new(), "a ClusterRole".to_owned()),
        };
        let token = token.as_ref().map(Token::text).transpose()?;
        let reply = server.get(&format!("{root}/v1{scope}/{plural}{rest}"), token, tls).await?;
        let (kind, fault) = match reply.status.as_u16() {
            400 => (ErrorKind::Config, format!("the server refused the request for {plural}")),
            401 if token.is_some() => {
                (ErrorKind::Authentication, "the server refused the token".to_owned())
            }
            401 => (ErrorKind::Authentication, "the server needs a token".to_owned()),
            403 => (
                ErrorKind::PermissionDenied,
                format!(
                    "the client's account needs {role} with the RBAC rule \
                     {{apiGroups: [\"{group}\"], resources: [\"{plural}\"], verbs: [\"{verb}\"]}}"
                ),
            ),
            404 => return Ok(None),
            _ => return Ok(Some(reply)),
        };
        Err(self.explained(Error::new(kind, fault), &reply))
    }

    fn decode<T: DeserializeOwned>(&self, reply: &Reply) -> Result<T> {
        reply.json().map_err(|error| self.explained(error, reply))
    }

    /// Adds the server's own words, which name the account or the fault of a selector.
    fn explained(&self, error: Error, reply: &Reply) -> Error {
        let Ok(Status { mut message }) = serde_json::from_slice(&reply.body) else { return error };
        if let Some(Ok(token)) = self.token.as_ref().map(Token::text) {
            message = message.replace(token, "<hidden>");
        }
        let message: String =
            message.chars().filter(|c| !c.is_control()).take(MAX_MESSAGE_CHARS).collect();
        Error::new(error.kind(), format_args!("{error} ({message})"))
    }
}
