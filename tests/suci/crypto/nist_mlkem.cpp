// Checks our ML-KEM-768 against NIST's ACVP answers, given as a JSON file with the arrays keyGen (d, z, ek, dk),
// encapsulation (ek, m, c, k) and decapsulation (dk, c, k).
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>

#include "base/hex.hpp"
#include "suci/crypto/mlkem/mlkem768.hpp"

namespace sidf::test {
namespace {

using nlohmann::json;

Bytes field(const json& row, const char* name) { return from_hex(row.at(name).get<std::string>()); }

bool generates(const json& row) {
  Bytes seed = field(row, "d");
  append(seed, field(row, "z"));
  const SecretBytes key = mlkem::expand_seed(seed);
  return as_text(key) == as_text(field(row, "dk")) &&
         as_text(mlkem::encapsulation_key_in(key)) == as_text(field(row, "ek"));
}

bool decapsulates(const json& row) {
  Bytes secret(mlkem::secret_size);
  mlkem::DecapsulationKey(field(row, "dk")).decapsulate(field(row, "c"), secret);
  return secret == field(row, "k");
}

bool encapsulates(const json& row) {
  Bytes ciphertext(mlkem::ciphertext_size);
  Bytes secret(mlkem::secret_size);
  mlkem::EncapsulationKey(field(row, "ek")).encapsulate(field(row, "m"), ciphertext, secret);
  return ciphertext == field(row, "c") && secret == field(row, "k") && decapsulates(row);
}

bool passes(const json& file, const char* group, bool (*check)(const json&)) {
  const json& rows = file.at(group);
  const auto right = std::count_if(rows.begin(), rows.end(), check);
  std::cout << "NIST ML-KEM-768 " << group << ": " << right << " of " << rows.size() << " right\n";
  return right != 0 && right == std::ssize(rows);
}

}  // namespace
}  // namespace sidf::test

int main(int argc, char** argv) try {
  using namespace sidf::test;
  if (argc != 2) throw std::invalid_argument("give the file of vectors");
  const json file = json::parse(std::ifstream(argv[1]));
  return passes(file, "keyGen", generates) && passes(file, "encapsulation", encapsulates) &&
                 passes(file, "decapsulation", decapsulates)
             ? 0
             : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
