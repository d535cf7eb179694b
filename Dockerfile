FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
# The client comes last, so that its compiled form of the assemblies that both use is the one kept.
RUN dotnet publish OrTools --configuration Release --output /app && dotnet publish Client --configuration Release --output /app -p:PublishReadyToRun=true

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /opt/stagger
RUN ln -s /opt/stagger/stagger /usr/local/bin/stagger
# The base image names a port for web servers; a silo listens only where its flags say.
ENV ASPNETCORE_HTTP_PORTS=
# The base image's user 'app', by number so that Kubernetes can tell that it is not root.
USER 1654
ENTRYPOINT ["stagger"]
