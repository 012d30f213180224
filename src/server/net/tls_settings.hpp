#pragma once

#include "server/net/tls.hpp"
