"""Python's password libraries, for peers_spec.lua.

Each line of input is a password in hex, then our hashes of it, which must verify here.
Each line of output is a password in hex, a space, and a hash that was made here.
"""
import base64
import hashlib
import sys

import bcrypt
from argon2 import PasswordHasher, low_level
from django.contrib.auth import hashers
from passlib import hash as passlib

SALT = "Zq3vN8sKd1LmP0aXw7TbYe"


def accepts(text, password):
    if text.startswith("$argon2id$"):
        return PasswordHasher().verify(text, password) and passlib.argon2.verify(password, text)
    if text.startswith("$2b$"):
        return bcrypt.checkpw(password, text.encode())
    if text.startswith("$scrypt$"):
        return passlib.scrypt.verify(password, text)
    _, name, costs, *parts = text.split("$")
    salt, digest = (base64.b64decode(part + "==") for part in parts)
    costs = {cost[0]: int(cost[2:]) for cost in costs.split(",")}
    return digest == hashlib.pbkdf2_hmac(name.split("-")[1], password, salt, costs["i"], costs["l"])


def hashes(password):
    for prefix in b"2a", b"2b", b"2y":
        yield bcrypt.hashpw(password[:72], bcrypt.gensalt(4).replace(b"2b", prefix, 1)).decode()
    for variant in low_level.Type:
        for version, lanes, length in (16, 1, 16), (19, 3, 100):
            text = low_level.hash_secret(password, SALT.encode(), 2, 37, lanes, length, variant, version).decode()
            yield text
            if version == 16:
                yield text.replace("$v=16", "")
    yield passlib.scrypt.using(rounds=3, block_size=2, parallelism=3).hash(password)
    for handler in passlib.pbkdf2_sha1, passlib.pbkdf2_sha256, passlib.pbkdf2_sha512:
        yield handler.using(rounds=3, salt=b"\xfb\xef\xbe\xff\xff\xff").hash(password)

    for name in "PBKDF2", "PBKDF2SHA1", "Argon2", "BCrypt", "BCryptSHA256":
        hasher = getattr(hashers, name + "PasswordHasher")()
        hasher.iterations, hasher.rounds, hasher.memory_cost = 3, 4, 64
        text = (password[:72] if name == "BCrypt" else password).decode()
        yield hasher.encode(text, hasher.salt())


for line in sys.stdin:
    in_hex, *ours = line.rstrip("\n").split(" ")
    for text in ours:
        if not accepts(text, bytes.fromhex(in_hex)):
            sys.exit("refused " + text)
    for text in hashes(bytes.fromhex(in_hex)):
        print(in_hex, text)
