//! Builders: public structs with a setter for each setting, which fill a request or a custom type.

mod setting;

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail, ensure};
use heck::ToUpperCamelCase;
use serde::{Deserialize, Serialize};
use serde_yaml::Mapping;

use self::setting::{Setting, SettingView};
use super::origin;
use super::schema::{OrderedMap, ServiceBlock};
use super::syntax::{doc_attributes, expression, has_word, identifier, use_path, with_feature};
use crate::model::{Protocol, Record, Service};
use crate::rust;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Builder {
    #[serde(rename = "type")]
    ty: String,
    doc: String,
    /// The cargo feature that it needs beside the service's.
    pub(super) feature: Option<String>,
    /// The message whose request it fills.
    pub(super) message: Option<String>,
    /// The custom type that it fills, as a part of another builder.
    record: Option<String>,
    /// Params whose settings are the service's `sharedSettings`.
    #[serde(default)]
    shared: Vec<String>,
    #[serde(default)]
    settings: Mapping,
    #[serde(default)]
    given: OrderedMap,
}

/// A Java enum. Its variants are in the order of their ids, each with its doc.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Enum {
    #[serde(rename = "type")]
    ty: String,
    doc: String,
    variants: OrderedMap,
}

/// The builders and enums of one service, as builders.tera sees them.
#[derive(Serialize)]
pub(crate) struct BuildersView {
    module: String,
    imports: Vec<String>,
    enums: Vec<EnumView>,
    builders: Vec<BuilderView>,
}

#[derive(Serialize)]
struct EnumView {
    name: String,
    doc: String,
    origin: String,
    variants: Vec<VariantView>,
}

#[derive(Serialize)]
struct VariantView {
    name: String,
    java_name: String,
    doc: String,
}

#[derive(Serialize)]
struct BuilderView {
    name: String,
    doc: String,
    origin: String,
    /// The struct that it fills.
    target: String,
    is_request: bool,
    /// The arguments of `new`.
    arguments: Vec<String>,
    settings: Vec<SettingView>,
    params: Vec<ParamView>,
}

#[derive(Serialize)]
struct ParamView {
    name: String,
    value: String,
}

impl BuildersView {
    /// Checks the builders of a service against what they fill. Gives `None` if it has none.
    pub(crate) fn new(protocol: &Protocol, service: &Service) -> Result<Option<Self>> {
        let block = service.proxy.as_ref().map(ServiceBlock::parse).transpose()?;
        let Some(block) = block.filter(|block| !block.builders.is_empty()) else { return Ok(None) };
        let builder_names = block.builders.iter().map(|builder| &builder.ty);
        unique("the type", builder_names.chain(block.enums.iter().map(|java| &java.ty)))?;
        let enums = block.enums.iter().map(|java| {
            EnumView::new(service, java).with_context(|| format!("proxy: enum `{}`", java.ty))
        });
        let builders = block.builders.iter().map(|builder| {
            BuilderView::new(protocol, service, &block, builder)
                .with_context(|| format!("proxy: builder `{}`", builder.ty))
        });
        Ok(Some(Self {
            module: rust::snake_name(&service.name),
            imports: block.imports.iter().map(|path| use_path(path)).collect::<Result<_>>()?,
            enums: enums.collect::<Result<_>>()?,
            builders: builders.collect::<Result<_>>()?,
        }))
    }
}

impl EnumView {
    fn new(service: &Service, java: &Enum) -> Result<Self> {
        ensure!(!java.variants.is_empty(), "it has no `variants`");
        let variants = java.variants.iter().map(|(java_name, doc)| {
            Ok(VariantView {
                name: identifier(&java_name.to_upper_camel_case())?,
                java_name: identifier(java_name)?,
                doc: doc_attributes(doc),
            })
        });
        Ok(Self {
            name: identifier(&java.ty)?,
            doc: doc_attributes(&java.doc),
            origin: origin(service, &java.ty),
            variants: variants.collect::<Result<_>>()?,
        })
    }
}

impl BuilderView {
    fn new(
        protocol: &Protocol,
        service: &Service,
        block: &ServiceBlock,
        builder: &Builder,
    ) -> Result<Self> {
        let (record, is_request) = (builder.target(protocol, service)?, builder.message.is_some());
        let settings = builder.settings(block)?;
        unique("the setting", settings.iter().map(|setting| &setting.name))?;
        ensure!(
            !is_request
                || settings.iter().any(|setting| setting.name == "name" && setting.required),
            "a builder of a message needs the required setting `name`"
        );
        for (param, _) in builder.given.iter() {
            ensure!(record.field(param).is_some(), "`{}` has no param `{param}`", record.name);
        }
        for Setting { name, param, .. } in &settings {
            let is_read = builder.given.iter().any(|(_, value)| has_word(value, name));
            let fills = record.field(param).is_some() && builder.given.get(param).is_none();
            ensure!(is_read || fills, "the setting `{name}` fills no param of `{}`", record.name);
        }
        let params = record.fields.iter().map(|field| {
            let setting = settings.iter().find(|setting| setting.param == field.name);
            let value = match (builder.given.get(&field.name), setting) {
                (Some(given), _) => expression(given)?,
                (None, Some(setting)) => setting.value(block, field, is_request)?,
                (None, None) if field.nullable => "None".to_owned(),
                (None, None) => bail!("nothing fills `{}`", field.name),
            };
            Ok(ParamView { name: rust::snake_name(&field.name), value })
        });
        let views = settings.iter().map(|setting| {
            setting.view(block).with_context(|| format!("setting `{}`", setting.name))
        });
        let views = views.collect::<Result<Vec<_>>>()?;
        let required = views.iter().filter(|view| view.required);
        Ok(Self {
            name: identifier(&builder.ty)?,
            doc: doc_attributes(&with_feature(&builder.doc, builder.feature.as_deref())),
            origin: origin(service, &builder.ty),
            target: rust::type_name(&record.name),
            is_request,
            arguments: required.map(|view| view.arguments.clone()).collect(),
            params: params.collect::<Result<_>>()?,
            settings: views,
        })
    }
}

impl Builder {
    fn target<'a>(&self, protocol: &'a Protocol, service: &'a Service) -> Result<&'a Record> {
        match (&self.message, &self.record) {
            (Some(name), None) => {
                let method = service.methods.iter().find(|method| method.name == *name);
                Ok(&method.with_context(|| format!("the service has no message `{name}`"))?.request)
            }
            (None, Some(name)) => {
                protocol.custom_type(name).with_context(|| format!("there is no type `{name}`"))
            }
            _ => bail!("it needs either `message` or `record`"),
        }
    }

    fn settings(&self, block: &ServiceBlock) -> Result<Vec<Setting>> {
        let mut shared = Setting::all_of(&block.shared_settings)?;
        let mut settings = Vec::new();
        for param in &self.shared {
            let index = shared.iter().position(|setting| setting.param == *param);
            settings.push(
                shared.remove(index.with_context(|| format!("`sharedSettings` lacks `{param}`"))?),
            );
        }
        settings.extend(Setting::all_of(&self.settings)?);
        Ok(settings)
    }
}

fn unique<'a>(what: &str, mut names: impl Iterator<Item = &'a String>) -> Result<()> {
    let mut seen = BTreeSet::new();
    names
        .find(|name| !seen.insert(*name))
        .map_or(Ok(()), |name| bail!("{what} `{name}` comes twice"))
}
