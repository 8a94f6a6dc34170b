//! Files of numbers: an OEIS b-file, or CSV as spreadsheets save it in any locale.

use std::collections::BTreeSet;

use crate::error::{Diagnostic, Fallible, Faults, counted, excerpt};
use crate::model::Column;
use crate::source::Span;

/// The cells of one line, and that line.
struct Record {
    cells: Vec<String>,
    line: Span,
}

/// The first of a tab, a semicolon and a comma that stands outside quotes. With none, spaces part the cells.
fn delimiter(lines: &[&str]) -> Option<char> {
    let outside = |line: &&str| line.split('"').step_by(2).collect::<String>();
    let has = |sign: char| {
        lines
            .iter()
            .any(|line| outside(line).split('#').next().is_some_and(|data| data.trim_matches(' ').contains(sign)))
    };
    ['\t', ';', ','].into_iter().find(|&sign| has(sign))
}

fn records(file: &Span) -> Fallible<(Vec<Record>, Option<char>)> {
    let mut lines: Vec<&str> =
        file.text().lines().filter(|line| !line.trim().is_empty() && !line.trim_start().starts_with('#')).collect();
    // Excel's own first line.
    let stated = lines.first().and_then(|line| line.strip_prefix("sep=")?.chars().next()).filter(char::is_ascii);
    lines.drain(..usize::from(stated.is_some()));
    let sign = stated.or_else(|| delimiter(&lines));
    let Some(first) = lines.first().filter(|_| sign.is_some() || lines.iter().any(|line| line.starts_with('"'))) else {
        let cells = |line: &str| line.split('#').next().unwrap_or(line).split_whitespace().map(str::to_owned).collect();
        return Ok((
            lines.into_iter().map(|line| Record { cells: cells(line), line: file.locate(line) }).collect(),
            None,
        ));
    };
    let text = &file.text()[first.as_ptr() as usize - file.text().as_ptr() as usize..];
    let mut builder = csv::ReaderBuilder::new();
    builder
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .comment(Some(b'#'))
        .delimiter(sign.unwrap_or(',') as u8);
    let mut records = Vec::new();
    for record in builder.from_reader(text.as_bytes()).records() {
        let record =
            record.map_err(|error| Diagnostic::new(format!("this is no CSV: {error}"), "save it again as CSV"))?;
        let rest = record.position().and_then(|position| text.get(position.byte() as usize..)).unwrap_or(text);
        let line = file.locate(rest.lines().find(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or(rest));
        records.extend(
            record
                .iter()
                .any(|cell| !cell.is_empty())
                .then(|| Record { cells: record.iter().map(str::to_owned).collect(), line }),
        );
    }
    Ok((records, sign))
}

/// Whether the digits after each of these signs come in threes, as thousands do.
fn is_grouped(cell: &str, sign: char) -> bool {
    let mut groups = cell.trim_start_matches(['-', '+']).split(sign);
    let is_head = |head: &str| (1..=3).contains(&head.len()) && !head.starts_with('0');
    groups.next().is_some_and(is_head) && groups.all(|group| group.bytes().take_while(u8::is_ascii_digit).count() == 3)
}

/// The sign for decimals, and whether that is a guess. One cell that allows only one reading settles it for all.
fn decimal_sign(records: &[Record], delimiter: Option<char>) -> (char, bool) {
    let cells = || {
        records
            .iter()
            .flat_map(|record| &record.cells)
            .filter(|cell| !cell.contains(|c: char| c.is_alphabetic() && !"eE".contains(c)))
    };
    let settles = |cell: &String| {
        let last = cell.chars().rfind(|c| ",.".contains(*c))?;
        let other = if last == ',' { '.' } else { ',' };
        match cell.matches(last).count() {
            1 => (cell.contains(other) || !is_grouped(cell, last)).then_some(last),
            _ => Some(other),
        }
    };
    let has = |sign: char| cells().any(|cell| cell.contains(sign));
    match cells().find_map(settles) {
        Some(sign) => (sign, false),
        None if delimiter == Some(';') => (',', has(',') || has('.')),
        None => ('.', has(',')),
    }
}

fn number(cell: &str, decimal: char) -> Option<f64> {
    let thousands = if decimal == ',' { '.' } else { ',' };
    let plain = cell.replace('−', "-").replace([' ', '\u{a0}', '\u{202f}', '\''], "");
    // Rust would read `inf` and `nan` too.
    let is_number =
        plain.contains(|c: char| c.is_ascii_digit()) && (!plain.contains(thousands) || is_grouped(&plain, thousands));
    plain.replace(thousands, "").replace(decimal, ".").parse().ok().filter(|_| is_number)
}

/// With several columns, n is in the one with that heading, or else in the first. Titles above the headings, and columns
/// without a number, are left out with a note.
pub fn read_columns(file: &Span, faults: &mut Faults) -> Fallible<Vec<Column>> {
    let (records, delimiter) = records(file)?;
    let (decimal, is_guess) = decimal_sign(&records, delimiter);
    if is_guess {
        let message = format!("it is assumed that `{decimal}` is the decimal sign in {}", file.file());
        faults.remark(
            Diagnostic::note(message, "save the numbers without a sign between thousands").at(&file.slice(0..0)),
        );
    }
    let is_number = |cell: &String| number(cell, decimal).is_some();
    let filled = |row: &Record| row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    let numeric: BTreeSet<usize> =
        records.iter().flat_map(|row| (0..row.cells.len()).filter(|&column| is_number(&row.cells[column]))).collect();
    let has_heading = |row: &Record| {
        numeric.iter().filter_map(|&column| row.cells.get(column)).any(|cell| !cell.is_empty() && !is_number(cell))
    };
    let is_above =
        |(index, row): &(usize, &Record)| *index == 0 && has_heading(row) || !row.cells.iter().any(is_number);
    let (above, rows) = records.split_at(records.iter().enumerate().take_while(is_above).count());
    let headings = above.iter().rev().max_by_key(|row| filled(row)).map_or(&[][..], |row| &row.cells);
    let width = rows.iter().map(filled).max().unwrap_or(0);
    let mut kept: Vec<usize> = numeric.into_iter().filter(|&column| column < width).collect();
    if kept.is_empty() {
        return Err(Diagnostic::new(
            format!("{} holds no numbers", file.file()),
            "give a b-file, with n and a(n) on each line, or CSV",
        ));
    }
    let has_text = |column: &usize| rows.iter().any(|row| row.cells.get(*column).is_some_and(|cell| !cell.is_empty()));
    let unread = (0..width).filter(|column| !kept.contains(column)).filter(has_text).count();
    for (count, what) in
        [(above.len().saturating_sub(1), "line"), (unread, "column")].into_iter().filter(|(count, _)| *count > 0)
    {
        let message = format!("{} without numbers left out of {}", counted(count, what), file.file());
        faults
            .remark(Diagnostic::note(message, "keep one line of headings, and numbers below it").at(&file.slice(0..0)));
    }
    let is_n = |column: &usize| headings.get(*column).is_some_and(|heading| heading.eq_ignore_ascii_case("n"));
    let axis = (kept.len() > 1).then(|| kept.remove(kept.iter().position(is_n).unwrap_or(0)));
    let heading = |column: usize| match width {
        1 if delimiter.is_none() => Some(headings.join(" ")),
        _ => headings.get(column).cloned(),
    };
    let column =
        |&column: &usize| Column { heading: heading(column).filter(|text| !text.is_empty()), points: Vec::new() };
    let mut columns: Vec<Column> = kept.iter().map(column).collect();
    for (rank, Record { cells, line }) in rows.iter().enumerate() {
        let read = |cell: &String| {
            let place = line.text().find(cell).map_or(line.clone(), |at| line.slice(at..at + cell.len()));
            let hint = "leave the cell empty if its value is missing; a comment starts with #";
            number(cell, decimal).ok_or_else(|| {
                Diagnostic::new(format!("expected a number, found `{}`", excerpt(cell)), hint).at(&place)
            })
        };
        if delimiter.is_none() && cells.len() != width {
            return Err(Diagnostic::new(
                format!("this line does not have {width} numbers, as others do"),
                "give n and a(n) on each line",
            )
            .at(line));
        }
        let n = axis.map_or(Ok(rank as f64), |axis| read(cells.get(axis).unwrap_or(&String::new())))?;
        for (column, &index) in columns.iter_mut().zip(&kept) {
            let value = cells.get(index).filter(|cell| !cell.is_empty()).map(read).transpose()?;
            column.points.extend(value.map(|value| [n, value]));
        }
    }
    columns.retain(|column| !column.points.is_empty());
    Ok(columns)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> (Fallible<Vec<Column>>, usize) {
        let mut faults = Faults::default();
        (read_columns(&Span::of_text("data", text), &mut faults), faults.remarks.len())
    }

    #[test]
    fn each_dialect_gives_the_same_numbers() {
        let texts = [
            "# A000001, b-file\n\n1 -2.5\n2   1234.5 # last, at last\n",
            "n,\"a(n), exact\"\r\n1,-2.5\r\n2,\"1,234.5\"\r\n,\r\n",
            "\u{feff}n;a(n)\n1;−2,5\n2;1.234,5;\n",
            "sep=|\n1|-2.5\n2|1.2345E+03",
            "\"n\"\t\"two\nlines\"\n1\t-2,5\n2\t1\u{a0}234,5\n",
            "1,\"-2,5\"\n2,\"1234,5\"\n",
        ];
        for text in texts {
            let (columns, notes) = read(text);
            let points: Vec<_> = columns.unwrap().into_iter().map(|column| column.points).collect();
            assert_eq!((points, notes), (vec![vec![[1.0, -2.5], [2.0, 1234.5]]], 0), "{text}");
        }
    }

    #[test]
    fn one_column_counts_from_zero_and_an_empty_cell_is_left_out() {
        assert_eq!(
            read("a b c\n5\n7\n").0.unwrap(),
            [Column { heading: Some("a b c".into()), points: vec![[0.0, 5.0], [1.0, 7.0]] }]
        );
        assert_eq!(read("0,1,2\n1,,3\n").0.unwrap()[0].points, [[0.0, 1.0]]);
    }

    #[test]
    fn the_column_n_is_found_and_titles_and_remarks_are_left_out_with_a_note() {
        let (columns, notes) = read("My table\nremark,a,N\nfirst,5,1\n,7,2\n");
        let expected = Column { heading: Some("a".into()), points: vec![[1.0, 5.0], [2.0, 7.0]] };
        assert_eq!((columns.unwrap(), notes), (vec![expected], 2));
        assert_eq!(read("1,5,first\n2,7,second\n").0.unwrap()[0].points, [[1.0, 5.0], [2.0, 7.0]]);
    }

    #[test]
    fn a_comma_that_could_mean_either_gets_a_note_and_a_word_an_error_at_its_place() {
        let (columns, notes) = read("1,\"1,234\"\n");
        assert_eq!((columns.unwrap()[0].points[0], notes), ([1.0, 1234.0], 1));
        let place = read("n,a\n0,1\n\n1,NaN\n").0.unwrap_err().place().unwrap();
        assert_eq!((place.line, place.column), (4, 3));
        assert!(read("# nothing\n").0.is_err() && read("0 1\n1\n").0.is_err());
    }
}
