//! The `network` key of a YAML model.

use crate::syntax::yaml::canonical;
use crate::syntax::yaml::document::{Item, Scalar};
use crate::syntax::yaml::writer::{Writer, Written};

const KEYS: [&str; 9] = [
    "source",
    "sink",
    "arcs",
    "arcs from",
    "column",
    "keep",
    "keep where",
    "supply",
    "supply from",
];

pub(super) fn network(out: &mut Writer, key: &Scalar, item: &Item) -> Written {
    out.start(key, "network {");
    for (key, item) in out.entries(key, item)? {
        let word = canonical(&key.text);
        match (word.as_str(), item) {
            ("source" | "sink", _) => {
                for node in item.members() {
                    let node = out.scalar(key, node)?;
                    out.start(key, &word).name(node);
                }
            }
            ("arcs" | "arcs from", _) => arcs(out, key, item)?,
            ("column", _) => out.definitions(key, "column", item)?,
            ("keep" | "keep where" | "keep toward", _) => {
                for text in item.members() {
                    let text = out.scalar(key, text)?;
                    out.start(key, &word).code(text);
                }
            }
            ("supply", Item::Scalar(_)) | ("supply from", _) => {
                out.file(key, "supply from", item)?
            }
            ("supply", _) => {
                out.start(key, "supply {");
                for (node, supply) in out.entries(key, item)? {
                    let supply = out.scalar(node, supply)?;
                    out.start(node, "").name(node).code(supply);
                }
                out.start(key, "}");
            }
            _ => return Err(out.unknown_key(key, &KEYS)),
        }
    }
    out.start(key, "}");
    Ok(())
}

/// One arc: `{from: A, to: B, COLUMN: VALUE, …}`, with `both ways: true` for `<->`.
struct Row<'a> {
    tail: &'a Scalar,
    head: &'a Scalar,
    arrow: &'static str,
    cells: Vec<(&'a Scalar, &'a Scalar)>,
}

/// Files and rows. Rows in a run with the same columns make one table.
fn arcs(out: &mut Writer, key: &Scalar, item: &Item) -> Written {
    let mut rows = Vec::new();
    for member in item.members() {
        match member {
            Item::Map(entries) if !is_file(entries) => rows.push(row(out, key, entries)?),
            _ => {
                tables(out, &std::mem::take(&mut rows));
                file(out, key, member)?;
            }
        }
    }
    tables(out, &rows);
    Ok(())
}

fn is_file(entries: &[(Scalar, Item)]) -> bool {
    entries.iter().all(|entry| ["from", "as"].contains(&&*canonical(&entry.0.text)))
}

fn file(out: &mut Writer, key: &Scalar, item: &Item) -> Written {
    let path = out.scalar(key, item.get("from").unwrap_or(item))?;
    out.start(key, "arcs from").name(path);
    if let Some(ends) = item.get("as") {
        let ends = out.scalar(key, ends)?;
        out.word("as").code(ends);
    }
    Ok(())
}

fn row<'a>(out: &Writer, key: &Scalar, entries: &'a [(Scalar, Item)]) -> Written<Row<'a>> {
    let (mut tail, mut head, mut arrow, mut cells) = (None, None, "->", Vec::new());
    for (name, item) in entries {
        out.refuse_stray(name, item)?;
        match (canonical(&name.text).as_str(), item) {
            ("from", _) if tail.is_none() => tail = Some(out.scalar(name, item)?),
            ("to", _) if head.is_none() => head = Some(out.scalar(name, item)?),
            ("from" | "to", _) => return Err(out.error(name, "this end is given twice")),
            ("both ways", _) => match out.scalar(name, item)?.text.to_lowercase().as_str() {
                "true" => arrow = "<->",
                "false" => {}
                _ => return Err(out.error(name, "`both ways` is `true` or `false`")),
            },
            (_, Item::Scalar(blank)) if blank.is_null() => {}
            _ => cells.push((name, out.scalar(name, item)?)),
        }
    }
    let first = entries.first().map_or(key, |entry| &entry.0);
    let (tail, head) =
        tail.zip(head).ok_or_else(|| out.error(first, "an arc needs `from` and `to`"))?;
    Ok(Row { tail, head, arrow, cells })
}

fn tables(out: &mut Writer, rows: &[Row]) {
    let same_columns = |a: &Row, b: &Row| {
        a.cells.iter().map(|cell| &cell.0.text).eq(b.cells.iter().map(|cell| &cell.0.text))
    };
    for table in rows.chunk_by(same_columns) {
        out.start(table[0].tail, "arcs");
        for (heading, _) in &table[0].cells {
            out.name(heading);
        }
        out.word("{");
        for row in table {
            out.start(row.tail, "").name(row.tail).word(row.arrow).name(row.head);
            for (_, cell) in &row.cells {
                out.word("(").code(cell).word(")");
            }
        }
        out.word("\n}");
    }
}
