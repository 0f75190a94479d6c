"""What else a name could mean: it is stated, warned of, or refused with the fix."""

import warnings

import pytest

from precise_bounds.errors import InputError
from precise_bounds.reading.loading import code
from tests.helpers import doubted


@pytest.mark.parametrize(
    ("name", "n", "message"),
    [
        ("ztcc:8,54,60", 26, "left-justified.*write 13,14"),
        ("ztcc:8,554,744", 32, "write 133,171"),
        ("ztcc:8,111,101", 28, "binary, write 7,5"),
        ("ztcc:7,171,133", 26, "constraint length"),
        ("tbcc:128,64,171,133", 384, "leave out N"),
        ("ztcc:8,15,17,feedback=13", 22, "message itself is not sent"),
        ("turbo:8,54,64", 44, "write 13,15"),
        ("crc:48,0x1021", 60, "degree 12.*normal form of 0x11021.*form=normal,degree=16"),
        ("crc:116,0x8f3", 127, "degree 11.*Koopman's form of 0x11e7"),
        ("crc:48,0xa001", 63, "reflected form of 0x18005"),
        ("crc:48,0x04C11DB7", 74, "normal form of 0x104c11db7"),
        ("crc:48,0x07", 50, "normal form of 0x107"),
        ("crc:48,0xc1f3", 63, "degree 16 in normal form.*form=koopman"),
        ("polar:128,64,crc=0x621", 128, "normal form of 0xe21"),
        ("ra:300,3", 300, "ra:900,300"),
    ],
)
def test_a_sign_of_another_reading_is_warned_of(name, n, message):
    assert doubted(code, name, match=message).n == n


@pytest.mark.parametrize(
    ("name", "reading"),
    [
        ("ztcc:8,13,14", "octal generators of memory 3"),
        ("ztcc:64,13,17,crc=0o103", "octal generators of memory 3; CRC of degree 6"),
        ("ztcc:32,13,15,17", "octal generators of memory 3"),
        ("crc:48,0x11021", "CRC of degree 16"),
        ("crc:48,0x1021,form=whole", "CRC of degree 12"),
        ("cyclic:23,0o5343", "generator polynomial of degree 11"),
        ("polar:128,64,crc=0xe21", "5G order; CRC of degree 11"),
        ("pac:128,64", "Reed-Muller order; precoder 1011011"),
        ("nr-polar:128,64", "uplink, CRC of degree 11"),
        ("nr-polar:128,12", "uplink, CRC of degree 6, 3 parity-check bits"),
        ("bch:63,39", ""),
    ],
)
def test_the_reading_is_stated_and_plain_names_raise_no_warning(name, reading):
    with warnings.catch_warnings(action="error"):
        assert code(name).reading == code(name).spectrum(max_weight=1).reading == reading


@pytest.mark.parametrize(
    ("name", "n", "words"),
    [("crc:48,0x1021,form=normal,degree=16", 64, 84), ("crc:116,0x8f3,form=koopman", 128, 4838)],
)
def test_the_other_spellings_of_a_crc(name, n, words):
    with warnings.catch_warnings(action="error"):
        spectrum = code(name).spectrum()
    assert (spectrum.n, spectrum[4]) == (n, words)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("bch:63,3", "corrects 3 errors is bch:63,45"),
        ("bch:200,184", "bch:255,239,shorten=55"),
        ("hamming:72,64", "hamming:128,120,shorten=56"),
        ("rm:128,64", r"rm:3,7 is \[128, 64\]"),
        ("rm:128,60", r"rm:2,7 is \[128, 29\] or rm:3,7"),
        ("rm:7,3", "try rm:3,7"),
        ("crc:8,0x8810", "Koopman's form of 0x11021"),
        ("crc:8,0x1021,form=normal", "needs the degree"),
        ("crc:8,0x1021,degree=16", "form=normal"),
        ("crc:8,0x11021,form=normal,degree=16", "more than 16 bits"),
        ("crc:8,0x0,form=koopman", "constant term"),
        ("crc:8,0xb,form=reversed", "whole, normal, koopman"),
        ("polar:8,4,form=koopman", "add crc="),
        ("polar:100,50", "64 or 128"),
        ("polar:2048,1024", "order=pw"),
        ("polar:128,120,crc=0xe21", "message alone"),
        ("polar:1024,8,crc=0x1,form=normal,degree=300", "limit of 256"),
        ("polar:8,4,ordr=rm", "Did you mean order="),
        ("polar:8,4,order=ga", "5g, rm, pw"),
        ("polar:8,4,order=rm,order=pw", "twice"),
        ("pac:128,60", "29 or 64"),
        ("pac:128,64,conv=133", "1011011"),
        ("bch:63,39,crc=0xb", "takes shorten="),
        ("bch:63,39,shorten=39", "at most 38"),
        ("random:8,4,shorten=1", "specific code"),
        ("nr-polar:128,11", "12 to 1706"),
        ("nr-polar:512,141,link=down", "12 to 140"),
        ("nr-polar:70,64", "nr-polar:75,64"),
        ("nr-polar:9000,64", "nr-polar:8192,64"),
        ("nr_polar:128,64", "Did you mean nr-polar:E,A"),
        ("ccsds:128,60", "ccsds:128,64"),
        ("ccsds:200,100", "ccsds:128,64 or ccsds:256,128"),
        ("lte-turbo:42", "lte-turbo:40 or lte-turbo:48"),
        ("ztcc:96,133,171,puncture=111001", "write puncture=110/101"),
        ("ztcc:96,133,171,puncture=11/101", "2 rows of one length"),
        ("ztcc:96,133,171,puncture=10/00", "rank is"),
        ("ztcc:9,13,15,feedback=7", "as 16"),
        ("tbcc:14,13,15,feedback=13", "K = 13 or 15"),
        ("rs:204,188", "rs:255,239,shorten=408"),
        ("rs:255,239,shorten=51", "shorten=408"),
    ],
)
def test_a_wrong_option_or_size_is_told_the_nearest(name, message):
    with pytest.raises(InputError, match=message):
        code(name)
