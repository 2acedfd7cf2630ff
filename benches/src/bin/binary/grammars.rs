//! PNG chunks and DNS messages by peg-core.

use common::binary::{Chunk, Data, Message, Name, Record};
use peg_core::grammar;

grammar! {
    type Input = [u8];

    pub png -> Vec<Chunk<'input>> = b"\x89PNG\r\n\x1a\n" chunk*;
    chunk -> Chunk<'input> = be::<u32>:length <.^4>:kind <.^(length)>:data be::<u32>:crc { Chunk { kind, data, crc } };
}

grammar! {
    type Input = [u8];

    pub dns -> Message<'input> = word:id word:flags word:asked word:answers word:servers word:others
        question^(asked):questions record^(u32::from(answers) + u32::from(servers) + u32::from(others)):records
        { Message { id, flags, questions, records } };
    question -> (Name<'input>, u16, u16) = name:name word:kind word:class $<name, kind, class>;
    record -> Record<'input> = name:name word:kind word:class be::<u32>:ttl word:length within(length, data(kind)):data
        { Record { name, class, ttl, data } };
    data(kind: u16) -> Data<'input> = &{ kind == 1 } be::<u32>:address { Data::Address(address) }
                                    / &{ kind == 5 } name:name { Data::Alias(name) }
                                    / &{ kind == 15 } word:preference name:name { Data::Mail(preference, name) }
                                    / !{ matches!(kind, 1 | 5 | 15) } <.*>:bytes { Data::Other(kind, bytes) };
    /// Like the peers, it follows up to 127 pointers in one loop.
    name -> Name<'input> = { Vec::new() }:labels (label:one { labels.push(one); labels }:labels)* link:next
        (&{ next.is_some() } ~ at(next.unwrap_or(0), (label:one { labels.push(one); labels }:labels)* link:next))^(..=127)
        &{ next.is_none() } $labels;
    label -> &'input [u8] = [0x01..=0x3f]:length <.^(length)>;
    link -> Option<u16>   = 0x00 { None } / [0xc0..=0xff]:high .:low { Some(u16::from_be_bytes([high & 0x3f, low])) };
    word -> u16 = be::<u16>;
}
