//! A handle that is generated whole: its type, the method that opens it, and its public path.

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::schema::{Handle, OrderedMap};
use super::syntax::{alias_attributes, doc_attributes, identifier, rust_type, with_feature};
use crate::model::Service;
use crate::rust;

/// The module of a type that is exported from the crate's root.
pub(super) const ROOT: &str = "crate";

/// The messages that a key guard sends.
pub(super) const LOCK_MESSAGES: [&str; 2] = ["tryLock", "unlock"];

/// The methods that a key guard has, and those that it gives the first handle.
pub(super) const KEY_GUARD_METHODS: [&str; 5] = ["reenter", "unlock", "owner", "key", "object"];
pub(super) const LOCK_METHODS: [&str; 2] = ["lock", "try_lock"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub(super) struct Structure {
    /// The members' name for the service, such as `hz:impl:mapService`.
    service: String,
    doc: String,
    #[serde(default)]
    aliases: Vec<String>,
    #[serde(default)]
    pub(super) kind: Kind,
    opener: Option<String>,
    opener_doc: Option<String>,
    module: Option<String>,
    #[serde(default)]
    fields: OrderedMap,
    #[serde(default)]
    hand_written: Vec<Item>,
}

/// Where a structure is opened: on `Client`, `Cp` or `Transaction`.
#[derive(Clone, Copy, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
    #[default]
    Plain,
    Cp,
    Transactional,
}

/// A part of a handle that may be written by hand instead.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Item {
    Constructor,
    Opener,
    Destroy,
    Name,
}

/// Marks a handle as the guard of a lock on one key of the service's first handle.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct KeyGuard {
    module: Option<String>,
}

#[derive(Serialize)]
pub(super) struct StructureView {
    doc: String,
    pub(super) kind: Kind,
    /// The field that holds its name and its cluster.
    base_field: &'static str,
    /// As a string literal.
    service: String,
    /// Empty if it is hand-written.
    pub(super) opener: String,
    opener_doc: String,
    fields: Vec<FieldView>,
    has_constructor: bool,
    has_destroy: bool,
    leaves_name: bool,
    pub(super) module: String,
}

#[derive(Serialize)]
struct FieldView {
    name: String,
    ty: String,
}

impl Kind {
    /// The params that every request of this kind of structure fills in the same way.
    pub(super) fn given(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Plain => &[("name", "self.name()")],
            Self::Cp => {
                &[("groupId", "&self.cp.object_id.group"), ("name", "&self.cp.object_id.name")]
            }
            Self::Transactional => &[
                ("name", "self.name()"),
                ("txnId", "self.txn.session.id()"),
                ("threadId", "self.txn.session.owner()"),
            ],
        }
    }

    fn module(self) -> Option<&'static str> {
        match self {
            Self::Plain => None,
            Self::Cp => Some("cp"),
            Self::Transactional => Some("transaction"),
        }
    }
}

impl Structure {
    /// The public module that it is exported from, unless that is the crate's root.
    pub(super) fn module(&self) -> Option<&str> {
        self.module.as_deref().or(self.kind.module())
    }
}

impl StructureView {
    pub(super) fn new(handle: &str, structure: &Structure, feature: Option<&str>) -> Result<Self> {
        let Structure { service, doc, kind, hand_written, .. } = structure;
        let generates = |item| !hand_written.contains(&item);
        let is_name = !service.is_empty() && service.chars().all(|c| c.is_ascii_graphic());
        ensure!(is_name, "`service` must be a name such as `hz:impl:mapService`, not {service:?}");
        let opener = structure.opener.clone().unwrap_or_else(|| rust::snake_name(handle));
        let opener = identifier(&opener)?;
        let opener_doc = structure.opener_doc.clone().unwrap_or_else(|| match kind {
            Kind::Plain => "The structure of this kind called `name`, which is created if it does \
                not exist.\nOnly the first call for a name asks the cluster."
                .to_owned(),
            Kind::Cp => "The structure of this kind called `name`.".to_owned(),
            Kind::Transactional => format!("The {opener} called `name`, within this transaction."),
        });
        let base_field = match kind {
            Kind::Plain => "object",
            Kind::Cp => "cp",
            Kind::Transactional => "txn",
        };
        let field = |(name, ty)| {
            ensure!(![base_field, "types"].contains(&name), "the field `{name}` is built in");
            Ok(FieldView { name: identifier(name)?, ty: rust_type(ty)? })
        };
        Ok(Self {
            doc: doc_attributes(&with_feature(doc, feature))
                + &alias_attributes(&structure.aliases)?,
            kind: *kind,
            base_field,
            service: format!("{service:?}"),
            opener: if generates(Item::Opener) { opener } else { String::new() },
            opener_doc: doc_attributes(&with_feature(&opener_doc, feature)),
            fields: structure.fields.iter().map(field).collect::<Result<_>>()?,
            has_constructor: generates(Item::Constructor),
            has_destroy: generates(Item::Destroy) && *kind != Kind::Transactional,
            leaves_name: !generates(Item::Name),
            module: public_module(structure.module())?,
        })
    }

    /// The methods that it gets without a block, beside those about its name.
    pub(super) fn methods(&self) -> impl Iterator<Item = &'static str> {
        let methods =
            [("open", true), ("destroy", self.has_destroy), ("group", self.kind == Kind::Cp)];
        methods.into_iter().filter_map(|(name, has)| has.then_some(name))
    }
}

impl KeyGuard {
    /// Checks that the service can lock keys, and gives the guard's public module.
    pub(super) fn validate(
        &self,
        service: &Service,
        map: &Handle,
        parameters: &[String],
    ) -> Result<String> {
        for message in LOCK_MESSAGES {
            let found = service.methods.iter().find(|method| method.name == message);
            found.with_context(|| format!("a `keyGuard` needs the message `{message}`"))?;
        }
        ensure!(
            map.kind() == Some(Kind::Plain) && map.ty.ends_with("<K, V>"),
            "a `keyGuard` needs a first handle that is a plain `structure` of `<K, V>`"
        );
        ensure!(parameters == ["K", "V"], "a `keyGuard` has the type parameters `<K, V>`");
        public_module(self.module.as_deref())
    }
}

/// The path of the public module `name`, or else of the crate's root.
pub(super) fn public_module(name: Option<&str>) -> Result<String> {
    name.map_or(Ok(ROOT.to_owned()), |name| Ok(format!("{ROOT}::{}", identifier(name)?)))
}
