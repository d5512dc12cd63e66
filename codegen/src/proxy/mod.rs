//! The `proxy:` blocks: public methods that serialize, route, invoke and deserialize.

mod argument;
mod context;
mod method;
mod near_cache;
mod result;
mod schema;

use anyhow::{Context, Error, Result, anyhow, ensure};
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
        let (view, errors) = Self::with_errors(service);
        errors.into_iter().next().map_or(Ok(view), Err)
    }

    /// The methods of the valid blocks, and an error for each of the others.
    pub(crate) fn with_errors(service: &Service) -> (Option<Self>, Vec<Error>) {
        let Some(block) = &service.proxy else {
            let with_block = service.methods.iter().filter(|method| method.proxy.is_some());
            let errors = with_block.map(|Method { name, .. }| {
                anyhow!("method `{name}` has a proxy block, but the service has none to name its handles")
            });
            return (None, errors.collect());
        };
        let parsed = ServiceBlock::parse(block).and_then(|block| {
            Ok((block.handles.iter().map(HandleView::new).collect::<Result<_>>()?, block))
        });
        let (handles, service_block) = match parsed {
            Ok(parsed) => parsed,
            Err(error) => return (None, vec![error.context("proxy")]),
        };
        let module = rust::snake_name(&service.name);
        let mut view = Self { module, origin: origin(service, "handles"), handles };
        let mut errors = Vec::new();
        for method in &service.methods {
            let add = |block: &_| view.add(service, &service_block, method, block).err();
            let failures: Vec<_> = match MethodBlock::of(method) {
                Ok(blocks) => blocks.iter().filter_map(add).collect(),
                Err(error) => vec![error],
            };
            let context = format!("method `{}`: proxy", method.name);
            errors.extend(failures.into_iter().map(|error| error.context(context.clone())));
        }
        (Some(view), errors)
    }

    /// The methods of the first handle that come from the blocks of `message`.
    #[cfg(feature = "cli")]
    pub(crate) fn methods_of(&self, message: &Method) -> Vec<&MethodView> {
        let request = rust::type_name(&message.name);
        self.handles[0].methods.iter().filter(|method| method.request == request).collect()
    }

    fn add(
        &mut self,
        service: &Service,
        service_block: &ServiceBlock,
        method: &Method,
        block: &MethodBlock,
    ) -> Result<()> {
        let position = |name: &String| {
            let found = self.handles.iter().position(|handle| handle.name == *name);
            found.with_context(|| format!("the service has no handle `{name}`"))
        };
        let others = block.also.iter().map(position).collect::<Result<Vec<_>>>()?;
        for index in [0].into_iter().chain(others) {
            let view = MethodView::new(&MethodContext {
                service,
                service_block,
                method,
                block,
                handle: &service_block.handles[index],
                parameters: &self.handles[0].parameters,
                primary: (index > 0).then_some(&self.handles[0].name),
            })?;
            let handle = &mut self.handles[index];
            let is_new = handle.methods.iter().all(|other| other.name != view.name);
            ensure!(is_new, "`{}` has two methods `{}`", handle.name, view.name);
            handle.methods.push(view);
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
pub(crate) fn sent_messages(service: &Service) -> Result<Vec<String>> {
    let mut names = Vec::new();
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
