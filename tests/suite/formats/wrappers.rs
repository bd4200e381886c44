//! PBF, PNG and GLB files, put together from their parts.

use std::io::Read;

pub fn zlib(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    let mut encoder = flate2::read::ZlibEncoder::new(bytes, flate2::Compression::fast());
    encoder.read_to_end(&mut packed).unwrap();
    packed
}

pub fn varints(values: &[u64]) -> Vec<u8> {
    let bytes = |&value: &u64| {
        let rests =
            std::iter::successors(Some(value), |rest| Some(rest >> 7).filter(|&rest| rest > 0));
        rests.map(|rest| (rest & 127) as u8 | if rest > 127 { 128 } else { 0 })
    };
    values.iter().flat_map(bytes).collect()
}

/// A protocol-buffer field that holds a number.
pub fn number(field: u64, value: u64) -> Vec<u8> {
    varints(&[field << 3, value])
}

/// A protocol-buffer field that holds bytes.
pub fn field(field: u64, bytes: &[u8]) -> Vec<u8> {
    [&varints(&[field << 3 | 2, bytes.len() as u64]), bytes].concat()
}

/// A protocol-buffer field that holds signed numbers.
pub fn signed(number: u64, values: &[i64]) -> Vec<u8> {
    let zigzag = values.iter().map(|value| (value << 1 ^ value >> 63) as u64);
    field(number, &varints(&zigzag.collect::<Vec<_>>()))
}

pub fn pbf_frame(kind: &str, blob: &[u8]) -> Vec<u8> {
    let header = [field(1, kind.as_bytes()), number(3, blob.len() as u64)].concat();
    [&(header.len() as u32).to_be_bytes()[..], &header, blob].concat()
}

/// A PBF of a plain header and one packed block.
pub fn pbf(block: &[u8]) -> Vec<u8> {
    let blob = [number(2, block.len() as u64), field(3, &zlib(block))].concat();
    let header = field(1, &field(4, b"DenseNodes"));
    [pbf_frame("OSMHeader", &header), pbf_frame("OSMData", &blob)].concat()
}

/// A square of 0.001° at 10° east on the equator: a road, and the way of a building's relation.
/// `kind` is that of the relation's member, where 1 is a way.
pub fn pbf_square(name: &str, kind: u8) -> Vec<u8> {
    let strings = [
        "",
        "highway",
        "primary",
        "name",
        name,
        "type",
        "multipolygon",
        "building",
    ];
    let strings = strings.map(|text| field(1, text.as_bytes())).concat();
    let dense = [
        signed(1, &[1; 3]),
        signed(8, &[0, 0, 1000]),
        signed(9, &[0, 1000, 0]),
    ];
    let lone = [number(1, 8), number(8, 2000), number(9, 0)];
    let way = [
        number(1, 7),
        field(2, &[1, 3]),
        field(3, &[2, 4]),
        signed(8, &[1, 1, 1, 1, -3]),
    ];
    let relation = [
        number(1, 9),
        field(2, &[5, 7]),
        field(3, &[6, 4]),
        signed(9, &[7]),
        field(10, &[kind]),
    ];
    let groups = [(2, &dense[..]), (1, &lone), (3, &way), (4, &relation)];
    let groups = groups.map(|(kind, parts)| field(2, &field(kind, &parts.concat())));
    [
        field(1, &strings),
        groups.concat(),
        number(17, 1000),
        number(20, 10_000_000_000),
    ]
    .concat()
}

/// The name and the data of each chunk of a PNG.
pub type Chunks = Vec<([u8; 4], Vec<u8>)>;

pub fn png_chunks(png: &[u8]) -> Chunks {
    let (mut rest, mut chunks) = (&png[8..], Vec::new());
    while let Some(&length) = rest.first_chunk() {
        let end = 8 + u32::from_be_bytes(length) as usize;
        chunks.push((rest[4..8].try_into().unwrap(), rest[8..end].to_vec()));
        rest = &rest[end + 4..];
    }
    chunks
}

pub fn png(chunks: &Chunks) -> Vec<u8> {
    let mut png = b"\x89PNG\r\n\x1a\n".to_vec();
    for (name, data) in chunks {
        let (named, mut crc) = ([name, &data[..]].concat(), flate2::Crc::new());
        crc.update(&named);
        png.extend(
            [
                &(data.len() as u32).to_be_bytes()[..],
                &named,
                &crc.sum().to_be_bytes(),
            ]
            .concat(),
        );
    }
    png
}

/// The text of the state in a saved PNG.
pub fn state_of(case: &[u8]) -> Vec<u8> {
    let reader = png::Decoder::new(std::io::Cursor::new(case))
        .read_info()
        .unwrap();
    reader.info().compressed_latin1_text[0]
        .get_text()
        .unwrap()
        .into()
}

/// A saved PNG with other text for its state.
pub fn with_state(case: &[u8], state: &[u8]) -> Vec<u8> {
    let mut chunks = png_chunks(case);
    let text = chunks.iter_mut().find(|(name, _)| name == b"zTXt").unwrap();
    text.1 = [&b"skelbook\0\0"[..], &zlib(state)].concat();
    png(&chunks)
}

pub fn glb(json: &[u8], binary: &[u8]) -> Vec<u8> {
    let word = |number: usize| (number as u32).to_le_bytes();
    let head = [
        *b"glTF",
        word(2),
        word(28 + json.len() + binary.len()),
        word(json.len()),
        *b"JSON",
    ];
    [
        head.as_flattened(),
        json,
        &word(binary.len()),
        b"BIN\0",
        binary,
    ]
    .concat()
}
