#include "terrain/reference/gdal_confinement.h"

#include <set>
#include <string>

#include <cpl_http.h>
#include <cpl_vsi_virtual.h>
#include <gdal_priv.h>
#include <ogr_srs_api.h>

namespace triptych::terrain {
namespace {

void noteRefusal() {
  CPLError(CE_Failure, CPLE_NotSupported, "it names a network address, and Triptych opens only local files");
}

/// Removes every driver not listed here, since many are network clients or load libraries that are.
void keepLocalDrivers() {
  const std::set<std::string> local{"AAIGrid",
                                    "AIG",
                                    "BMP",
                                    "BT",
                                    "COG",
                                    "DTED",
                                    "EHdr",
                                    "ENVI",
                                    "ERS",
                                    "GRASSASCIIGrid",
                                    "GS7BG",
                                    "GSAG",
                                    "GSBG",
                                    "GTX",
                                    "GTiff",
                                    "HFA",
                                    "JP2OpenJPEG",
                                    "JPEG",
                                    "MEM",
                                    "NITF",
                                    "PNG",
                                    "RST",
                                    "SAGA",
                                    "SRTMHGT",
                                    "USGSDEM",
                                    "VRT",
                                    "WEBP",
                                    "XYZ",
                                    "GPKG",
                                    "GPX",
                                    "ESRI Shapefile",
                                    "FlatGeobuf",
                                    "GeoJSON",
                                    "KML",
                                    "KMLSUPEROVERLAY",
                                    "MBTiles",
                                    "Memory"};
  GDALDriverManager& drivers = *GetGDALDriverManager();
  for (int i = drivers.GetDriverCount() - 1; i >= 0; --i) {
    GDALDriver* driver = drivers.GetDriver(i);
    if (local.contains(driver->GetDescription())) continue;
    drivers.DeregisterDriver(driver);
    GDALDestroyDriver(driver);
  }
}

/// GDAL cannot remove a file system, so each is replaced by one that holds nothing.
void closeRemoteFileSystems() {
  const std::set<std::string> local{"/vsimem/", "/vsizip/", "/vsigzip/", "/vsitar/", "/vsisubfile/"};
  static CPLStringList prefixes(VSIGetFileSystemsPrefixes());  // GDAL keeps pointers to them.
  prefixes.AddString("/vsicurl?");
  prefixes.AddString("/vsistdin?");
  VSIFilesystemPluginCallbacksStruct* empty = VSIAllocFilesystemPluginCallbacksStruct();
  empty->open = [](void*, const char*, const char*) -> void* { return noteRefusal(), nullptr; };
  empty->stat = [](void*, const char*, VSIStatBufL*, int) { return -1; };
  std::set<VSIFilesystemHandler*> replaced;
  for (int i = 0; i < prefixes.size(); ++i) {
    if (local.contains(prefixes[i])) continue;
    replaced.insert(VSIFileManager::GetHandler(prefixes[i]));
    VSIInstallPluginHandler(prefixes[i], empty);
  }
  replaced.erase(VSIFileManager::GetHandler(""));  // Spares the disk's handler, which unknown prefixes return.
  for (const VSIFilesystemHandler* handler : replaced) delete handler;
  VSIFreeFilesystemPluginCallbacksStruct(empty);
}

CPLHTTPResult* refuseToFetch(const char* /*address*/, CSLConstList /*options*/, GDALProgressFunc /*progress*/,
                             void* /*its_data*/, CPLHTTPFetchWriteFunc /*write*/, void* /*sink*/, void* /*data*/) {
  noteRefusal();
  auto* result = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
  result->nStatus = 1;
  return result;
}

}  // namespace

void confineGdal() {
  keepLocalDrivers();
  closeRemoteFileSystems();
  CPLHTTPSetFetchCallback(refuseToFetch, nullptr);
  OSRSetPROJEnableNetwork(FALSE);
  CPLSetConfigOption("GDAL_VRT_ENABLE_PYTHON", "NO");
  CPLSetConfigOption("CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO");  // An index, which it would leave beside the input.
}

}  // namespace triptych::terrain
