//! `#[derive(Compact)]` for structs, and the code of a field, which enums share.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Error, Member, Result};

use crate::model::{Field, Format, Struct, hygienic_ident};
use crate::options::Options;
use crate::{compact_enum, transparent};

pub(crate) const FORMAT: Format = Format {
    name: "Compact",
    attribute: "compact",
    struct_options: &["type_name", "rename_all", "transparent", "sql_layout"],
    field_options: &["rename", "default", "skip", "partition_key", "with", "json"],
    has_field_names: true,
};

pub(crate) fn derive(input: &DeriveInput) -> Result<TokenStream> {
    if let Data::Enum(data) = &input.data {
        return compact_enum::derive(input, data);
    }
    if Options::parse(&input.attrs, FORMAT.attribute, FORMAT.struct_options)?.transparent {
        return transparent::derive(input);
    }
    if matches!(&input.data, Data::Struct(data) if data.fields.members().eq([Member::from(0)])) {
        let message = "`Compact` needs fields that have names, or `#[compact(transparent)]`";
        return Err(Error::new(input.ident.span(), message));
    }
    let mut model = Struct::parse(input, &FORMAT)?;
    let is_sql = model.options.sql_layout;
    if is_sql {
        if let Some(key) = model.all_fields.iter().find_map(|field| field.options.partition_key) {
            let message = "SQL writes no partition key, so it would not find such a key";
            return Err(Error::new(key, message));
        }
        // Java sorts strings by their UTF-16 units.
        model.all_fields.sort_by(|a, b| a.name.encode_utf16().cmp(b.name.encode_utf16()));
    }
    let fields = model.written_fields().map(|field| declare(field, is_sql));
    let write = model.write_body(&hygienic_ident("writer"), |field| write(field, &field.value()));
    Ok(implement(&model, fields, &write, &model.read_body(read)))
}

/// Implements `Compact`, from its `FIELDS` and the bodies of its methods.
pub(crate) fn implement(
    model: &Struct<'_>,
    fields: impl Iterator<Item = TokenStream>,
    write: &TokenStream,
    read: &TokenStream,
) -> TokenStream {
    let type_name = model.options.type_name.as_ref();
    let type_name =
        type_name.map_or_else(|| model.input.ident.unraw().to_string(), |name| name.value());
    let [writer, reader] = ["writer", "reader"].map(hygienic_ident);
    let has_key = model.all_fields.iter().any(|field| field.options.partition_key.is_some());
    let has_key = has_key.then(|| {
        quote!(
            const HAS_PARTITION_KEY: bool = true;
        )
    });
    let items = quote! {
        #has_key
        const TYPE_NAME: &'static str = #type_name;
        const FIELDS: &'static [::hazelcast::serialization::SchemaField] = &[#(#fields),*];

        #[inline]
        fn write_compact(
            &self,
            #writer: &mut ::hazelcast::serialization::CompactWriter<'_>,
        ) -> ::hazelcast::Result<()> {
            #write
        }

        #[inline]
        fn read_compact(
            #reader: &::hazelcast::serialization::CompactReader<'_>,
        ) -> ::hazelcast::Result<Self> {
            #read
        }
    };
    model.implement(&items, |field| match &field.options {
        Options { json: true, .. } => {
            quote!(::hazelcast::serialization::__private::JsonField)
        }
        Options { with: Some(_), .. } => quote!(::core::marker::Sized),
        _ => quote!(::hazelcast::serialization::CompactField),
    })
}

/// The path of the functions that convert the field, if it is marked `with` or `json`.
pub(crate) fn converter(field: &Field<'_>) -> Option<TokenStream> {
    let ty = field.ty;
    let json = quote!(<#ty as ::hazelcast::serialization::__private::JsonField>);
    field
        .options
        .with
        .as_ref()
        .map(ToTokens::to_token_stream)
        .or(field.options.json.then_some(json))
}

/// Every use of a field's type goes through this path, so an unsupported type gives one error.
fn as_field(Field { ty, .. }: &Field<'_>) -> TokenStream {
    quote!(<#ty as ::hazelcast::serialization::CompactField>)
}

/// The field's `SchemaField`.
pub(crate) fn declare(field: &Field<'_>, is_nullable: bool) -> TokenStream {
    let (Field { ty, name, .. }, value) = (field, hygienic_ident("value"));
    let module = quote!(::hazelcast::serialization);
    let shape = match (converter(field), as_field(field)) {
        (Some(with), _) => {
            quote!(#module::__private::shape_with(|#value: &#ty| #with::to_stored(#value)))
        }
        (None, ty) => quote!(#ty::FIELD_SHAPE),
    };
    let nullable = is_nullable.then(|| quote!(.nullable()));
    quote!(#module::SchemaField::shaped(#name, #shape) #nullable)
}

/// Writes `value`, which is a reference to the field.
pub(crate) fn write(field: &Field<'_>, value: &TokenStream) -> TokenStream {
    let writer = hygienic_ident("writer");
    match (converter(field), as_field(field)) {
        (Some(with), _) => quote!(#writer.write_next_with(#with::to_stored(#value))),
        (None, ty) => quote!(#ty::write_next_field(#value, #writer)),
    }
}

/// Reads the field that is at `index` in `FIELDS`.
pub(crate) fn read(index: usize, field: &Field<'_>) -> TokenStream {
    let (Field { ty, name, .. }, reader) = (field, hygienic_ident("reader"));
    let read = match (converter(field), as_field(field)) {
        (Some(with), _) => {
            quote!(#reader.read_with::<#ty, _, _>(#index, #name, #with::from_stored))
        }
        (None, ty) => quote!(#ty::read_field_at(#reader, #index, #name)),
    };
    if field.options.default.is_none() {
        return read;
    }
    let default = field.default();
    quote! {
        match #reader.has(&<Self as ::hazelcast::Compact>::FIELDS[#index]) {
            true => #read,
            false => ::hazelcast::Result::Ok(#default()),
        }
    }
}
