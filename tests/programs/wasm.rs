//! The `wasm` program, against `wasmparser`.

#[path = "../../examples/wasm/syntax.rs"]
mod syntax;
#[path = "../../examples/wasm/tree.rs"]
mod tree;

use std::error::Error;

use peg_core::Parser;
use wasi_preview1_component_adapter_provider as adapters;
use wasmparser::{
    AbstractHeapType, CompositeInnerType, Encoding, ExternalKind, FieldType, HeapType, Imports, Payload, StorageType,
    SubType, TypeRef, ValType,
};

use crate::common::{example, run};
use tree::{Content, Extern, Heap, Limits, Section, Slot, Type, ValueType};

/// Every form of type and of import, which the real modules lack.
const VARIED: &[u8] = b"\0asm\x01\0\0\0\
    \x01\x1a\x03\x4e\x02\x50\0\x5f\x02\x78\x01\x63\x01\0\x5e\x64\x6e\0\x4f\x01\0\x5f\0\x60\x01\x7b\x01\x70\
    \x02\x22\x05\x01m\x01f\0\x03\0\x01t\x01\x6f\x01\x01\x80\x01\0\0\x02\x07\x01\x02\0\x02\xc3\xa9\x03\x7e\x01\0\0\x04\0\x03\
    \x07\x05\x01\x01e\x04\0";
const MODULES: [&[u8]; 4] = [
    adapters::WASI_SNAPSHOT_PREVIEW1_COMMAND_ADAPTER,
    adapters::WASI_SNAPSHOT_PREVIEW1_REACTOR_ADAPTER,
    adapters::WASI_SNAPSHOT_PREVIEW1_PROXY_ADAPTER,
    VARIED,
];

type Theirs<T> = Result<T, Box<dyn Error>>;

/// `wasmparser` also reads what is only proposed.
fn standard(is_standard: bool) -> Theirs<()> {
    if is_standard { Ok(()) } else { Err("this is no part of the standard".into()) }
}

fn value(of: ValType) -> Theirs<ValueType> {
    use AbstractHeapType::{Any, Array, Eq, Exn, Extern, Func, I31, NoExn, NoExtern, NoFunc, Struct};
    let ValType::Ref(reference) = of else {
        let index =
            [ValType::V128, ValType::F64, ValType::F32, ValType::I64, ValType::I32].iter().position(|it| *it == of);
        return Ok(ValueType::Plain(0x7b + u8::try_from(index.unwrap())?));
    };
    let built_in = [Exn, Array, Struct, I31, Eq, Any, Extern, Func, AbstractHeapType::None, NoExtern, NoFunc, NoExn];
    let heap = match reference.heap_type() {
        HeapType::Concrete(index) => index.as_module_index().map(Heap::Defined),
        HeapType::Abstract { shared: false, ty } => {
            (0x69..).zip(built_in).find(|it| it.1 == ty).map(|it| Heap::Abstract(it.0))
        }
        _ => None,
    };
    Ok(ValueType::Reference(reference.is_nullable(), heap.ok_or("this is no part of the standard")?))
}

fn field(of: FieldType) -> Theirs<Slot> {
    let stored = match of.element_type {
        StorageType::I8 => ValueType::Plain(0x78),
        StorageType::I16 => ValueType::Plain(0x77),
        StorageType::Val(of) => value(of)?,
    };
    Ok((stored, of.mutable))
}

fn defined(SubType { composite_type: of, .. }: SubType) -> Theirs<Type> {
    standard(!of.shared && of.describes_idx.or(of.descriptor_idx).is_none())?;
    let values = |all: &[ValType]| all.iter().copied().map(value).collect::<Theirs<_>>();
    Ok(match of.inner {
        CompositeInnerType::Func(of) => Type::Function(values(of.params())?, values(of.results())?),
        CompositeInnerType::Struct(of) => Type::Struct(of.fields.into_iter().map(field).collect::<Theirs<_>>()?),
        CompositeInnerType::Array(of) => Type::Array(field(of.0)?),
        CompositeInnerType::Cont(_) => return Err("this is no part of the standard".into()),
    })
}

fn import<'a>(imports: &Imports<'a>) -> Theirs<(&'a str, &'a str, Extern)> {
    let Imports::Single(_, import) = imports else { return Err("this is no part of the standard".into()) };
    let limits = |least, most: Option<u64>, shared, wide| Limits {
        flags: u8::from(most.is_some()) | u8::from(shared) << 1 | u8::from(wide) << 2,
        least,
        most,
    };
    let of = match import.ty {
        TypeRef::Func(index) => Extern::Function(index),
        TypeRef::Table(of) => {
            Extern::Table(value(of.element_type.into())?, limits(of.initial, of.maximum, of.shared, of.table64))
        }
        TypeRef::Memory(of) if of.page_size_log2.is_none() => {
            Extern::Memory(limits(of.initial, of.maximum, of.shared, of.memory64))
        }
        TypeRef::Global(of) if !of.shared => Extern::Global((value(of.content_type)?, of.mutable)),
        TypeRef::Tag(of) => Extern::Tag(of.func_type_idx),
        _ => return Err("this is no part of the standard".into()),
    };
    Ok((import.module, import.name, of))
}

fn theirs(bytes: &[u8]) -> Theirs<Vec<Section<'_>>> {
    let mut sections = Vec::new();
    for payload in wasmparser::Parser::new(0).parse_all(bytes) {
        let payload = payload?;
        standard(!matches!(
            payload,
            Payload::UnknownSection { .. }
                | Payload::Version { encoding: Encoding::Component, .. }
                | Payload::Version { num: 0 | 2.., .. }
        ))?;
        let Some((id, span)) = payload.as_section() else { continue };
        let content = match payload {
            Payload::CustomSection(section) => Content::Custom(section.name()),
            Payload::TypeSection(groups) => {
                let groups: Vec<_> = groups.into_iter().collect::<Result<_, _>>()?;
                Content::Types(
                    groups
                        .into_iter()
                        .flat_map(wasmparser::RecGroup::into_types)
                        .map(defined)
                        .collect::<Theirs<_>>()?,
                )
            }
            Payload::ImportSection(all) => {
                Content::Imports(all.into_iter().map(|it| import(&it?)).collect::<Theirs<_>>()?)
            }
            Payload::ExportSection(all) => {
                let all: Vec<_> = all.into_iter().collect::<Result<_, _>>()?;
                standard(all.iter().all(|it| it.kind != ExternalKind::FuncExact))?;
                Content::Exports(all.into_iter().map(|it| (it.name, it.kind as u8, it.index)).collect())
            }
            _ => Content::Unread,
        };
        sections.push(Section { id, span: span.start.try_into()?..span.end.try_into()?, content });
    }
    Ok(sections)
}

/// Gives whether the example accepts `bytes`.
fn compare(bytes: &[u8], how: &str) -> bool {
    match (syntax::module().parse(bytes), theirs(bytes)) {
        (Ok(ours), Ok(theirs)) => assert_eq!(ours, theirs, "{how}"),
        (Err(error), Ok(_)) => panic!("{how}: only wasmparser accepts it: {error}"),
        (Ok(ours), Err(error)) => {
            // It looks into the sections that the example leaves unread, and compares their counts.
            let at = error.downcast_ref::<wasmparser::Error>().map(|error| usize::try_from(error.offset()).unwrap());
            let is_unread = |it: &Section<'_>| {
                it.content == Content::Unread && at.is_some_and(|at| (it.span.start..=it.span.end).contains(&at))
            };
            assert!(ours.iter().any(is_unread) || error.to_string().contains("section"), "{how}: {error}");
        }
        (Err(error), Err(_)) => {
            assert!(error.to_string().starts_with("byte ") && error.offset() <= bytes.len(), "{how}: {error}");
            return false;
        }
    }
    true
}

#[test]
fn real_modules_are_read_as_wasmparser_reads_them() {
    for module in MODULES {
        assert_eq!(syntax::module().parse(module).unwrap(), theirs(module).unwrap());
    }
}

#[test]
fn so_are_their_cuts_and_changed_bytes() {
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(28), 0);
    for (number, module) in MODULES.into_iter().enumerate() {
        let read = theirs(module).unwrap().iter().find(|section| section.id == 7).unwrap().span.end;
        for _ in 0..300 {
            let end = random.usize(..if random.clone().bool() { read } else { module.len() });
            compare(&module[..end], &format!("module {number}, cut at {end}"));
            let (mut changed, at) = (module.to_vec(), random.usize(..read));
            changed[at] = if random.bool() { random.u8(..) } else { changed[at] ^ 1 << random.u8(..8) };
            accepted += usize::from(compare(&changed, &format!("module {number}, {:#x} at {at}", changed[at])));
        }
    }
    assert!((200..1000).contains(&accepted), "{accepted} of the 1,200 changed modules are accepted");
}

#[test]
fn the_program_lists_a_module_and_shows_a_mistake_in_its_bytes() {
    let listed = run(&example("wasm"), &[], VARIED).stdout;
    let wanted = r#"type section at 0xa, 26 bytes
  0: struct (mut i8, ref null 1)
  1: array of ref any
  2: struct ()
  3: func (v128) -> (ref null func)
import section at 0x26, 34 bytes
  "m" "f": func of type 3
  "" "t": table 1..=128 of ref null extern
  "" "": memory shared i64 1..=2
  "" "é": global mut i64
  "" "": tag of type 3
export section at 0x4a, 5 bytes
  "e": tag 0
"#;
    assert_eq!(listed, wanted);
    let refused = run(&example("wasm"), &[], b"\0asm\x01\0\0\0\x07\x03\x01\x09e\0\x05more");
    assert_eq!(refused.code, Some(1));
    assert!(refused.stderr.starts_with("error: expected 8 more bytes, found the end of the field\n"), "{refused:?}");
}
