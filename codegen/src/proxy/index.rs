//! What the templates that list every service see: the modules, and the public types in them.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail};
use serde::Serialize;

use super::ProxyView;
use super::structure::{Kind, ROOT};
use crate::model::Service;

#[derive(Serialize)]
pub(crate) struct IndexView {
    proxies: Vec<ProxyView>,
    exports: Vec<Exports>,
}

/// The generated types of one public module.
#[derive(Serialize)]
struct Exports {
    /// The module's name, or `root`.
    module: String,
    /// Each as `service_module::Type`.
    paths: Vec<String>,
}

impl IndexView {
    /// Fails if a block is bad, or if two definitions generate the same type, or the same method to open one.
    pub(crate) fn new(services: &[Service]) -> Result<Self> {
        let (mut proxies, mut exports) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        let mut defined_in = BTreeMap::new();
        for service in services {
            let proxy = ProxyView::new(service).with_context(|| service.file.display().to_string());
            let Some(proxy) = proxy? else { continue };
            let types = proxy.types().map(|(_, name)| format!("the type `{name}`"));
            for item in types.chain(proxy.openers()) {
                if let Some(first) = defined_in.insert(item.clone(), &service.file) {
                    let (file, first) = (service.file.display(), first.display());
                    bail!("{file}: proxy: {item} is already generated from {first}");
                }
            }
            for (module, name) in proxy.types() {
                let module = module.strip_prefix(ROOT).and_then(|rest| rest.strip_prefix("::"));
                let paths = exports.entry(module.unwrap_or("root").to_owned()).or_default();
                paths.push(format!("{}::{name}", proxy.module));
            }
            proxies.push(proxy);
        }
        let exports = exports.into_iter().map(|(module, paths)| Exports { module, paths });
        Ok(Self { proxies, exports: exports.collect() })
    }

    /// Whether every type is hand-written, as with the definitions of the first release.
    pub(crate) fn is_empty(&self) -> bool {
        self.exports.is_empty()
    }
}

impl ProxyView {
    /// The public module and the name of each generated type.
    fn types(&self) -> impl Iterator<Item = (&String, &String)> {
        self.handles.iter().flat_map(|handle| {
            let listeners = handle.methods.iter().filter_map(|method| method.listener.as_ref());
            let events = listeners.filter_map(|listener| listener.declared.as_ref());
            (handle.structure.iter().map(|structure| &structure.module))
                .chain(&handle.guard_module)
                .map(|module| (module, &handle.name))
                .chain(events.map(|event| (&event.module, &event.name)))
        })
    }

    fn openers(&self) -> impl Iterator<Item = String> {
        let structures = self.handles.iter().filter_map(|handle| handle.structure.as_ref());
        structures.filter(|structure| !structure.opener.is_empty()).map(|structure| {
            let owner = match structure.kind {
                Kind::Plain => "Client",
                Kind::Cp => "Cp",
                Kind::Transactional => "Transaction",
            };
            format!("the method `{owner}::{}`", structure.opener)
        })
    }
}
