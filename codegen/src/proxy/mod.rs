//! The `proxy:` blocks: public methods that serialize, route, invoke and deserialize.

mod argument;
mod context;
mod method;
mod near_cache;
mod result;
mod schema;

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail, ensure};
use quote::ToTokens;
use serde::Serialize;

use self::context::MethodContext;
use self::method::MethodView;
use self::schema::{Handle, MethodBlock, ServiceBlock};
use crate::model::{Method, Service};
use crate::rust;

/// The methods of one service, as the proxy templates see them.
#[derive(Serialize)]
pub(crate) struct ProxyView {
    module: String,
    origin: String,
    handles: Vec<HandleView>,
}

#[derive(Serialize)]
struct HandleView {
    name: String,
    parameters: Vec<String>,
    /// For a view: the field with the handle that it delegates to, and its stored types.
    over: String,
    stored: Vec<String>,
    methods: Vec<MethodView>,
}

impl ProxyView {
    /// Checks the blocks of a service against its messages. Gives `None` if it has none.
    pub(crate) fn new(service: &Service) -> Result<Option<Self>> {
        let Some(block) = &service.proxy else {
            let with_block = service.methods.iter().find(|method| method.proxy.is_some());
            return with_block.map_or(Ok(None), |method| {
                bail!(
                    "method `{}` has a proxy block, but the service has none to name its handles",
                    method.name
                )
            });
        };
        let block = ServiceBlock::parse(block).context("proxy")?;
        let handles =
            block.handles.iter().map(HandleView::new).collect::<Result<_>>().context("proxy")?;
        let mut view = Self {
            module: rust::snake_name(&service.name),
            origin: origin(service, "handles"),
            handles,
        };
        let mut names = BTreeSet::new();
        for method in &service.methods {
            let added = view.add(service, &block, method, &mut names);
            added.with_context(|| format!("method `{}`: proxy", method.name))?;
        }
        Ok(Some(view))
    }

    fn add(
        &mut self,
        service: &Service,
        service_block: &ServiceBlock,
        method: &Method,
        names: &mut BTreeSet<(usize, String)>,
    ) -> Result<()> {
        for block in MethodBlock::of(method)? {
            let position = |name: &String| {
                let found = self.handles.iter().position(|handle| handle.name == *name);
                found.with_context(|| format!("the service has no handle `{name}`"))
            };
            let others = block.also.iter().map(position).collect::<Result<Vec<_>>>()?;
            for index in [0].into_iter().chain(others) {
                let context = MethodContext {
                    service,
                    service_block,
                    method,
                    block: &block,
                    handle: &service_block.handles[index],
                    parameters: &self.handles[0].parameters,
                    primary: (index > 0).then_some(&self.handles[0].name),
                };
                let view = MethodView::new(&context)?;
                let handle = &mut self.handles[index];
                ensure!(
                    names.insert((index, view.name.clone())),
                    "`{}` has two methods `{}`",
                    handle.name,
                    view.name
                );
                handle.methods.push(view);
            }
        }
        Ok(())
    }
}

impl HandleView {
    fn new(handle: &Handle) -> Result<Self> {
        let (name, list) =
            handle.ty.trim_end_matches('>').split_once('<').unwrap_or((&handle.ty, ""));
        let parameters = list.split(',').map(str::trim).filter(|parameter| !parameter.is_empty());
        let stored =
            handle.converts.iter().map(|(parameter, _)| identifier(&format!("S{parameter}")));
        Ok(Self {
            name: identifier(name)?,
            parameters: parameters.map(identifier).collect::<Result<_>>()?,
            over: handle.over.as_deref().map(identifier).transpose()?.unwrap_or_default(),
            stored: stored.collect::<Result<_>>()?,
            methods: Vec::new(),
        })
    }
}

/// The messages that generated methods send: those with a block, and their siblings.
#[cfg(feature = "cli")]
pub(crate) fn sent_messages(service: &Service) -> Result<BTreeSet<String>> {
    let mut names = BTreeSet::new();
    for method in &service.methods {
        for block in MethodBlock::of(method)? {
            names.extend([method.name.clone()].into_iter().chain(block.sibling));
        }
    }
    Ok(names)
}

/// A string literal that names a definition, for the `origin` attribute of the templates.
fn origin(service: &Service, item: &str) -> String {
    let file = service.file.file_name().unwrap_or_default().display();
    format!("{:?}", format!("{file}: {item}"))
}

/// Parses `text` as a `T`, so that a definition cannot inject other code into the output.
fn parse_rust<T: syn::parse::Parse + ToTokens>(text: &str, what: &str) -> Result<String> {
    // The parser recurses, and this bounds it.
    ensure!(text.len() <= 120, "`{text}` is too long for {what}");
    let syntax =
        syn::parse_str::<T>(text).ok().with_context(|| format!("`{text}` is not {what}"))?;
    Ok(syntax.to_token_stream().to_string())
}

fn identifier(text: &str) -> Result<String> {
    parse_rust::<syn::Ident>(text, "a Rust name")
}

fn expression(text: &str) -> Result<String> {
    parse_rust::<syn::Expr>(text, "a Rust expression")
}

/// `T` if `text` is `wrapper<T>`.
fn type_argument<'a>(text: &'a str, wrapper: &str) -> Option<&'a str> {
    Some(text.trim().strip_prefix(wrapper)?.strip_prefix('<')?.strip_suffix('>')?.trim())
}
