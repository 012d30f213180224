// RC_PARAMS, which CTest sets, holds the seed.
#include <rapidcheck.h>

#include <array>

#include "suci/core/deconcealment.hpp"
#include "support/samples.hpp"

namespace sidf::test {
namespace {

constexpr std::array all_forms = {SuciForm::service_string, SuciForm::nai, SuciForm::nas_hex};

std::size_t any_below(std::size_t bound) { return *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, bound)); }

std::string any_text(const std::vector<std::string>& pieces, std::size_t min, std::size_t max) {
  std::string text;
  for (std::size_t count = min + any_below(max - min + 1); count > 0; --count) text += pieces[any_below(pieces.size())];
  return text;
}

std::string any_digits(std::size_t min, std::size_t max) {
  return any_text({"0", "1", "2", "3", "4", "5", "6", "7", "8", "9"}, min, max);
}

struct Subscriber {
  std::string supi;
  ConcealOptions options;
};

Subscriber any_subscriber(const KeySet& keys) {
  Subscriber subscriber{
      .options = {.routing_indicator = any_digits(1, 4), .mnc_digits = static_cast<unsigned>(2 + any_below(2))}};
  const std::size_t type = any_below(4);
  const std::string username = "u" + any_text({"a", "Z", "0", "-", "-1-", ".x", "ë", "😀", "/", "+", "%"}, 0, 20);
  const std::string realm = "r" + any_text({"a", "B", "7", "-1", "-0-0-0-a", ".x", "ü"}, 0, 8);
  subscriber.supi = type == 0 ? "imsi-" + any_digits(4 + subscriber.options.mnc_digits, 15)
                              : concat(std::array{"nai-", "gli-", "gci-"}[type - 1], username, "@", realm);
  const std::size_t key = any_below(keys.keys().size() + 1);
  if (type < 2 && key < keys.keys().size()) subscriber.options.key = public_key_of(keys.keys()[key]);
  return subscriber;
}

TEST(Properties, EachFormReadsBackAsItWasWritten) {
  const auto keys = vector_keys();
  EXPECT_TRUE(rc::check([&] {
    const Subscriber subscriber = any_subscriber(*keys);
    const Suci suci = *conceal(subscriber.supi, subscriber.options);
    const std::vector<ServedNetwork> served = {{suci.home_network}};
    for (const SuciForm form : all_forms)
      RC_ASSERT(static_cast<bool>(*parse_suci(*format_suci(suci, form), served) == suci));
  }));
}

TEST(Properties, DeconcealUndoesConceal) {
  const auto keys = vector_keys();
  EXPECT_TRUE(rc::check([&] {
    const Subscriber subscriber = any_subscriber(*keys);
    Deconcealment item;
    const std::string text = *format_suci(*conceal(subscriber.supi, subscriber.options), SuciForm::nas_hex);
    const std::string_view view = text;
    deconceal_all(*keys, {&view, 1}, {&item, 1});
    RC_ASSERT(item.supi == subscriber.supi);
  }));
}

TEST(Properties, NoChangedBitOfAnOutputOpens) {
  const auto keys = vector_keys();
  EXPECT_TRUE(rc::check([&] {
    Suci suci =
        *conceal("imsi-00101" + any_digits(1, 10), {public_key_of(keys->keys()[any_below(keys->keys().size())])});
    suci.output[any_below(suci.output.size())] ^= static_cast<std::uint8_t>(1U << any_below(8));
    Deconcealment item;
    const std::string text = *format_suci(suci, SuciForm::service_string);
    const std::string_view view = text;
    deconceal_all(*keys, {&view, 1}, {&item, 1});
    RC_ASSERT(static_cast<bool>(item.fault && item.fault->cause == Cause::invalid_scheme_output && item.supi.empty()));
  }));
}

}  // namespace
}  // namespace sidf::test
