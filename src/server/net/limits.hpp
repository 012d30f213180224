#pragma once

#include "server/net/listener.hpp"
