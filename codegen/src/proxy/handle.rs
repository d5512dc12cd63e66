//! One handle of a service: its type, and its methods by `impl` block.

use anyhow::{Result, ensure};
use serde::Serialize;

use super::method::{ImplBlock, MethodView};
use super::schema::{Handle, ServiceBlock};
use super::structure::{KEY_GUARD_METHODS, LOCK_METHODS, StructureView};
use super::syntax::{SEND, generics, identifier, split_type};
use crate::model::Service;

/// The methods that every structure has, and every view of one.
const NAME_METHODS: [&str; 4] = ["name", "service_name", "partition_key", "object"];

#[derive(Serialize)]
pub(super) struct HandleView {
    pub(super) name: String,
    pub(super) parameters: Vec<String>,
    /// The type parameters in angle brackets, without bounds and with `Send + 'static`.
    generics: String,
    send_generics: String,
    pub(super) structure: Option<StructureView>,
    /// For a key guard, its public module.
    pub(super) guard_module: Option<String>,
    /// For a view: the field with the handle that it delegates to, and its stored types.
    over: String,
    stored: Vec<String>,
    /// Whether it gets `name`, `service_name`, `partition_key` and `Debug`.
    is_named: bool,
    impl_blocks: Vec<ImplBlock>,
    pub(super) methods: Vec<MethodView>,
    /// The methods that it gets without a block.
    #[serde(skip)]
    built_in: Vec<&'static str>,
}

impl HandleView {
    pub(super) fn new(service: &Service, block: &ServiceBlock, handle: &Handle) -> Result<Self> {
        let (name, parameters) = split_type(&handle.ty)?;
        let (Handle { structure, key_guard, over, .. }, first) = (handle, &block.handles[0]);
        let roles = [structure.is_some(), key_guard.is_some(), over.is_some()];
        ensure!(
            roles.into_iter().filter(|&is_set| is_set).count() < 2,
            "`structure`, `keyGuard` and `over` exclude each other"
        );
        let view = |structure| StructureView::new(&name, structure, block.feature.as_deref());
        let structure = structure.as_ref().map(view).transpose()?;
        let is_named = structure.is_some() || (over.is_some() && first.structure.is_some());
        let mut built_in: Vec<_> = structure.iter().flat_map(StructureView::methods).collect();
        built_in.extend(NAME_METHODS.iter().filter(|_| is_named));
        built_in.extend(KEY_GUARD_METHODS.iter().filter(|_| key_guard.is_some()));
        let has_locks = block.has_key_guard() && handle.ty == first.ty;
        built_in.extend(LOCK_METHODS.iter().filter(|_| has_locks));
        let stored = handle.converts.iter().map(|(ty, _)| identifier(&format!("S{ty}")));
        let guard_module = key_guard.as_ref().map(|it| it.validate(service, first, &parameters));
        Ok(Self {
            generics: generics(&parameters, |_| ""),
            send_generics: generics(&parameters, |_| SEND),
            guard_module: guard_module.transpose()?,
            over: over.as_deref().map(identifier).transpose()?.unwrap_or_default(),
            stored: stored.collect::<Result<_>>()?,
            impl_blocks: Vec::new(),
            methods: Vec::new(),
            name,
            parameters,
            structure,
            is_named,
            built_in,
        })
    }

    pub(super) fn add(&mut self, method: MethodView) -> Result<()> {
        let (handle, name) = (&self.name, &method.name);
        ensure!(
            !self.built_in.contains(&&**name),
            "`{handle}` has a built-in method `{name}`; give this one another `name`"
        );
        let is_new = self.methods.iter().all(|other| other.name != *name);
        ensure!(is_new, "`{handle}` has two methods `{name}`");
        if !self.impl_blocks.contains(&method.impl_block) {
            self.impl_blocks.push(method.impl_block.clone());
        }
        self.methods.push(method);
        Ok(())
    }
}
