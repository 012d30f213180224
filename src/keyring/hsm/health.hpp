#pragma once

#include "keyring/hsm/hsm.hpp"  // include that one instead; this file is about to go
