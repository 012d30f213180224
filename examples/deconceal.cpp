// Prints the SUPI of a SUCI that was made for Profile A key 1:  deconceal KEY_FILE SUCI
#include <iostream>
#include <sidf/sidf.hpp>

int main(int argc, char** argv) try {
  if (argc != 3) throw std::invalid_argument("usage: deconceal KEY_FILE SUCI");
  const std::vector<sidf::KeyFile> files = {{.name = {.id = 1, .scheme = sidf::Scheme::profile_a}, .path = argv[1]}};
  const auto keys = sidf::KeyStore::load(files);
  if (!keys) throw std::runtime_error(keys.error().detail);

  const auto supi = keys->deconceal(argv[2]);
  if (!supi) throw std::runtime_error(supi.error().detail);
  std::cout << *supi << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
