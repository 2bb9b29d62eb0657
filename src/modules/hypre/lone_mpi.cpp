#include "modules/hypre/lone_mpi.hpp"

#include "base/process/lone_mpi.hpp"

#include <mpi.h>

namespace ritz {

void start_lone_mpi() {
    int started = 0;
    MPI_Initialized(&started);
    if (started != 0) return;
    LoneMpiSettings settings;
#if defined(OMPI_MAJOR_VERSION) && OMPI_MAJOR_VERSION >= 5
    settings.suggest("OMPI_MCA_osc", "sm");
    settings.suggest("OMPI_MCA_coll", "basic,self,libnbc");
#else
    settings.suggest("OMPI_MCA_osc", "pt2pt");
#endif
    int granted = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &granted);
}

} // namespace ritz
