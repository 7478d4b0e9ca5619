/* What every kernel shares. Python passes each whole number as a `word`, and its index arrays as `index`. */

typedef long long word;
typedef int index;

#ifdef _WIN32
#define KERNEL __declspec(dllexport) word
#else
#define KERNEL word
#endif

#define NONE (-1)
#define INLINE static inline __attribute__((always_inline))
#define EACH(k, end) for (word k = 0; k < (end); k++)

static inline word least(word a, word b) { return a < b ? a : b; }
static inline word most(word a, word b) { return a > b ? a : b; }
