//! The `proxy:` blocks: handles, and public methods that serialize, route, invoke and deserialize.

mod argument;
mod builder;
mod context;
mod event;
mod handle;
mod index;
mod listener;
mod method;
mod near_cache;
mod renamed;
mod result;
mod schema;
mod structure;
mod syntax;

use std::collections::BTreeSet;

use anyhow::{Context, Error, Result, anyhow, ensure};
use serde::Serialize;

pub(crate) use self::builder::BuildersView;
use self::context::MethodContext;
use self::handle::HandleView;
pub(crate) use self::index::IndexView;
use self::method::MethodView;
use self::schema::{Handle, MethodBlock, ServiceBlock};
use self::syntax::{identifier, use_path};
use crate::model::{Method, Service};
use crate::rust;

/// The handles and methods of one service, as the proxy templates see them.
#[derive(Serialize)]
pub(crate) struct ProxyView {
    module: String,
    origin: String,
    imports: Vec<String>,
    constants: Vec<Constant>,
    handles: Vec<HandleView>,
}

#[derive(Serialize)]
struct Constant {
    name: String,
    value: i32,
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
        let parsed = ServiceBlock::parse(block)
            .map(|block| renamed::update_near_cache(&service.name, block))
            .and_then(|block| Ok((Self::without_methods(service, &block)?, block)));
        let (mut view, service_block) = match parsed {
            Ok(parsed) => parsed,
            Err(error) => return (None, vec![error.context("proxy")]),
        };
        let mut errors = Vec::new();
        for method in &service.methods {
            let add = |block: &_| view.add(service, &service_block, method, block).err();
            let failures: Vec<_> = match MethodBlock::all_of(method) {
                Ok(blocks) => blocks.iter().filter_map(add).collect(),
                Err(error) => vec![error],
            };
            let context = format!("method `{}`: proxy", method.name);
            errors.extend(failures.into_iter().map(|error| error.context(context.clone())));
        }
        (Some(view), errors)
    }

    fn without_methods(service: &Service, block: &ServiceBlock) -> Result<Self> {
        for (message, _) in block.near_cache.iter().flat_map(|cache| cache.reads.iter()) {
            let is_known = service.methods.iter().any(|method| method.name == message);
            ensure!(is_known, "the `reads` of `nearCache` name `{message}`, which is no message");
        }
        let constant = |(name, value): (&str, &str)| {
            let value = value.parse().ok().with_context(|| format!("`{name}` must be an int"))?;
            Ok(Constant { name: identifier(name)?, value })
        };
        let handle = |handle: &Handle| {
            HandleView::new(service, block, handle)
                .with_context(|| format!("handle `{}`", handle.ty))
        };
        Ok(Self {
            module: rust::snake_name(&service.name),
            origin: origin(service, "handles"),
            imports: block.imports.iter().map(|path| use_path(path)).collect::<Result<_>>()?,
            constants: block.constants.iter().map(constant).collect::<Result<_>>()?,
            handles: block.handles.iter().map(handle).collect::<Result<_>>()?,
        })
    }

    /// The methods of the first handle that come from the blocks of `message`.
    #[cfg(feature = "cli")]
    pub(crate) fn methods_of(&self, message: &Method) -> Vec<&MethodView> {
        let request = rust::type_name(&message.name);
        let methods = self.handles.first().into_iter().flat_map(|handle| &handle.methods);
        methods.filter(|method| method.request == request).collect()
    }

    fn add(
        &mut self,
        service: &Service,
        service_block: &ServiceBlock,
        method: &Method,
        block: &MethodBlock,
    ) -> Result<()> {
        ensure!(!self.handles.is_empty(), "the service's block has no `handles`");
        let position = |name: &String| {
            let found = self.handles.iter().position(|handle| handle.name == *name);
            found.with_context(|| format!("the service has no handle `{name}`"))
        };
        let others = block.also.iter().map(position).collect::<Result<Vec<_>>>()?;
        for index in (!block.hand_written).then_some(0).into_iter().chain(others) {
            let view = MethodView::new(&MethodContext {
                service,
                service_block,
                method,
                block,
                handle: &service_block.handles[index],
                parameters: &self.handles[0].parameters,
                primary: (index > 0).then_some(&self.handles[0].name),
            })?;
            self.handles[index].add(view)?;
        }
        Ok(())
    }
}

/// The cargo feature that the service is behind.
pub(crate) fn feature(service: &Service) -> Result<Option<String>> {
    let block = service.proxy.as_ref().map(ServiceBlock::parse).transpose()?;
    Ok(block.and_then(|block| block.feature))
}

/// Drops from a service's block the builders that name a cargo feature which is not on.
pub(crate) fn keep_enabled_builders(
    service: &mut Service,
    is_on: impl Fn(&str) -> Result<bool>,
) -> Result<()> {
    let Some(block) = &mut service.proxy else { return Ok(()) };
    for (index, builder) in ServiceBlock::parse(block)?.builders.iter().enumerate().rev() {
        if !builder.feature.as_deref().map_or(Ok(true), &is_on)?
            && let Some(builders) = block["builders"].as_sequence_mut()
        {
            builders.remove(index);
        }
    }
    Ok(())
}

/// Drops from a service of builders the messages that none fills and that are not `named` in Rust.
/// Their many custom types would slow every build.
pub(crate) fn keep_used_by_builders(
    service: &mut Service,
    named: Option<&BTreeSet<String>>,
) -> Result<()> {
    let block = service.proxy.as_ref().map(ServiceBlock::parse).transpose()?;
    if let Some(block) =
        block.filter(|block| block.handles.is_empty() && !block.builders.is_empty())
    {
        service.methods.retain(|method| {
            block.builders.iter().any(|builder| builder.message.as_ref() == Some(&method.name))
                || named.is_some_and(|named| named.contains(&rust::type_name(&method.name)))
        });
    }
    Ok(())
}

/// The messages that generated methods send: those with a block, and those that a block names.
#[cfg(feature = "cli")]
pub(crate) fn sent_messages(service: &Service) -> Result<Vec<String>> {
    let mut names = Vec::new();
    let Some(service_block) = service.proxy.as_ref().map(ServiceBlock::parse).transpose()? else {
        return Ok(names);
    };
    names.extend(service_block.builders.iter().filter_map(|builder| builder.message.clone()));
    if service_block.has_key_guard() {
        names.extend(structure::LOCK_MESSAGES.map(String::from));
    }
    for method in &service.methods {
        for block in MethodBlock::all_of(method)? {
            names.extend([method.name.clone()].into_iter().chain(block.sibling));
            names.extend(block.on_member.map(|on_member| on_member.message));
            if let Some(listener) = block.listener {
                names.extend([listener.remove].into_iter().chain(listener.filtered));
            }
        }
    }
    Ok(names)
}

/// A string literal that names a definition, for the `origin` attribute of the templates.
fn origin(service: &Service, item: &str) -> String {
    let file = service.file.file_name().unwrap_or_default().display();
    format!("{:?}", format!("{file}: {item}"))
}
