//! One setting of a builder: its field, its setter, and the value that it gives its param.

use anyhow::{Context, Result, bail, ensure};
use heck::ToUpperCamelCase;
use serde::{Deserialize, Serialize};
use serde_yaml::{Mapping, Value};

use super::{Builder, Enum};
use crate::model::{Field, Type};
use crate::proxy::schema::ServiceBlock;
use crate::proxy::syntax::{doc_attributes, expression, identifier, rust_type};
use crate::rust;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Setting {
    #[serde(skip)]
    pub(super) param: String,
    #[serde(skip)]
    pub(super) name: String,
    #[serde(rename = "type")]
    ty: String,
    #[serde(default)]
    doc: String,
    default: Option<Value>,
    /// Whether it is an argument of `new`, and has no setter.
    #[serde(default)]
    pub(super) required: bool,
    /// Whether each call of its setter adds one more.
    #[serde(default)]
    repeated: bool,
    min: Option<u32>,
    max: Option<u32>,
}

enum Kind<'a> {
    Bool,
    Count,
    Seconds,
    Millis,
    Text,
    Pairs,
    Enum(&'a Enum),
    Part(&'a Builder),
    Other,
}

#[derive(Serialize)]
pub(super) struct SettingView {
    name: String,
    doc: String,
    pub(super) required: bool,
    field_type: String,
    initial: String,
    pub(super) arguments: String,
    /// The setter's statement.
    store: String,
}

impl Setting {
    /// Reads a mapping whose keys are `param` or `param as name`.
    pub(super) fn all_of(settings: &Mapping) -> Result<Vec<Self>> {
        let read = |(key, value): (&Value, &Value)| {
            let key = key.as_str().context("a setting's key must be text")?;
            let (param, name) = key.split_once(" as ").unwrap_or((key, key));
            let setting = Self::deserialize(value).with_context(|| format!("setting `{key}`"))?;
            Ok(Self { param: param.into(), name: identifier(&rust::snake_name(name))?, ..setting })
        };
        settings.iter().map(read).collect()
    }

    fn kind<'a>(&self, block: &'a ServiceBlock) -> Kind<'a> {
        match self.ty.as_str() {
            "bool" => Kind::Bool,
            "count" => Kind::Count,
            "seconds" => Kind::Seconds,
            "millis" => Kind::Millis,
            "str" => Kind::Text,
            "pairs" => Kind::Pairs,
            ty => (block.enums.iter().find(|java| java.ty == ty).map(Kind::Enum))
                .or_else(|| block.builders.iter().find(|part| part.ty == ty).map(Kind::Part))
                .unwrap_or(Kind::Other),
        }
    }

    fn is_optional(&self) -> bool {
        self.default.is_none() && !self.required && !self.repeated && self.ty != "pairs"
    }

    fn range(&self) -> (u32, u32) {
        (self.min.unwrap_or(0), self.max.unwrap_or(i32::MAX.unsigned_abs()))
    }

    pub(super) fn view(&self, block: &ServiceBlock) -> Result<SettingView> {
        let (kind, name) = (self.kind(block), &self.name);
        let forms = [self.default.is_some(), self.required, self.repeated, self.ty == "pairs"];
        ensure!(
            forms.into_iter().filter(|&form| form).count() <= 1,
            "`default`, `required`, `repeated` and `pairs` exclude each other"
        );
        ensure!(self.required || !self.doc.is_empty(), "it needs a `doc`");
        ensure!(
            matches!(kind, Kind::Count) || self.min.or(self.max).is_none(),
            "only a `count` has `min` and `max`"
        );
        let ty = match kind {
            Kind::Count => "usize".to_owned(),
            Kind::Seconds | Kind::Millis => "Duration".to_owned(),
            Kind::Text => "String".to_owned(),
            Kind::Pairs => "params::Pairs".to_owned(),
            _ => rust_type(&self.ty)?,
        };
        let (arguments, value) = match kind {
            Kind::Text => (format!("{name}: impl Into<String>"), format!("{name}.into()")),
            Kind::Pairs => (
                "name: impl Into<String>, value: impl Into<String>".to_owned(),
                "name.into(), value.into()".to_owned(),
            ),
            _ => (format!("{name}: {ty}"), name.clone()),
        };
        let mut doc = self.doc.trim().to_owned();
        let (field_type, initial, store) = if let Some(default) = &self.default {
            let (initial, shown) = self.default_of(&kind, default)?;
            doc.extend(shown.map(|shown| format!(" The default is {shown}.")));
            (ty, initial, format!("self.{name} = {value};"))
        } else if self.required {
            (ty, value, String::new())
        } else if self.is_optional() {
            (format!("Option<{ty}>"), "None".to_owned(), format!("self.{name} = Some({value});"))
        } else {
            let list = if self.repeated { format!("Vec<{ty}>") } else { ty };
            (list, "Default::default()".to_owned(), format!("self.{name}.push({value});"))
        };
        let (name, doc, required) = (name.clone(), doc_attributes(&doc), self.required);
        Ok(SettingView { name, doc, required, field_type, initial, arguments, store })
    }

    /// The default as Rust, and as the docs show it.
    fn default_of(&self, kind: &Kind<'_>, default: &Value) -> Result<(String, Option<String>)> {
        let (min, max) = self.range();
        let (code, shown) = match (kind, default, default.as_u64()) {
            (Kind::Bool, Value::Bool(flag), _) => (flag.to_string(), format!("`{flag}`")),
            (Kind::Count, _, Some(count)) if (min.into()..=max.into()).contains(&count) => {
                (count.to_string(), count.to_string())
            }
            (Kind::Seconds, _, Some(s)) => (format!("Duration::from_secs({s})"), format!("{s} s")),
            (Kind::Millis, _, Some(ms)) => {
                (format!("Duration::from_millis({ms})"), format!("{ms} ms"))
            }
            (Kind::Text, Value::String(text), _) => {
                (format!("{text:?}.to_owned()"), format!("`{text}`"))
            }
            (Kind::Enum(java), Value::String(variant), _)
                if java.variants.get(variant).is_some() =>
            {
                let path = format!("{}::{}", java.ty, variant.to_upper_camel_case());
                (path.clone(), format!("[`{path}`]"))
            }
            (Kind::Other, Value::String(code), _) => return Ok((expression(code)?, None)),
            _ => bail!("its `default` is not a valid `{}`", self.ty),
        };
        Ok((code, Some(shown)))
    }

    /// The expression for `field`. A request borrows what a custom type owns.
    pub(super) fn value(
        &self,
        block: &ServiceBlock,
        field: &Field,
        borrows: bool,
    ) -> Result<String> {
        let (name, is_optional) = (&self.name, self.is_optional());
        let takes_option = field.nullable || (field.newer && !borrows);
        let unfit = || {
            let (ty, param, param_type) = (&self.ty, &field.name, &field.type_name);
            format!("the `{ty}` of `{name}` cannot fill `{param}`, a `{param_type}`; use `given`")
        };
        ensure!(!self.repeated && (takes_option || !is_optional), unfit());
        let owned = if borrows { "" } else { ".to_owned()" };
        let (min, max) = self.range();
        let value = match (self.kind(block), &field.ty) {
            (Kind::Text, Type::String) if is_optional => {
                let owned = if borrows { "" } else { ".map(str::to_owned)" };
                return Ok(format!("params::optional_text({name:?}, &self.{name})?{owned}"));
            }
            (Kind::Part(part), Type::Custom(record))
                if is_optional && part.record.as_ref() == Some(record) =>
            {
                let borrow = if borrows { ".as_ref()" } else { "" };
                let part = &part.ty;
                return Ok(format!(
                    "self.{name}.as_ref().map({part}::record).transpose()?{borrow}"
                ));
            }
            _ if is_optional => bail!(unfit()),
            (Kind::Bool, Type::Boolean) => format!("self.{name}"),
            (Kind::Count, Type::Int | Type::Long) => {
                let widen = if field.ty == Type::Long { ".into()" } else { "" };
                format!("params::count({name:?}, self.{name}, {min}, {max})?{widen}")
            }
            (Kind::Seconds, Type::Int) => format!("params::seconds(self.{name})"),
            (Kind::Millis, Type::Long) => format!("params::millis(self.{name})"),
            (Kind::Text, Type::String) => format!("params::text({name:?}, &self.{name})?{owned}"),
            (Kind::Pairs, Type::Entries(..)) if !borrows => format!("self.{name}.to_vec()"),
            (Kind::Enum(_), Type::String) => format!("self.{name}.java_name(){owned}"),
            (Kind::Enum(_), Type::Int) => format!("self.{name} as i32"),
            (Kind::Enum(_), Type::Byte) => format!("self.{name} as i8"),
            _ => bail!(unfit()),
        };
        Ok(if takes_option { format!("Some({value})") } else { value })
    }
}
